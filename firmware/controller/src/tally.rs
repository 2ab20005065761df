//! What the magazine's two sensors did during a move.

/// The index is lit at every stop. The odd sensor changes half way between two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Marks {
    pub index: bool,
    pub odd: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub marks: Marks,
    /// The changes of the odd sensor. A magazine that swings to and fro adds to them.
    pub crossings: u8,
    /// As `crossings`, but one with no index since the last is a way back, and undoes that.
    pub stops_passed: u8,
    /// How often the index has lit since the last crossing.
    pub lightings: u8,
    /// From that crossing to the first of them.
    pub arrival_ms: u32,
    pub left_index: bool,
    /// Since either sensor changed.
    pub unchanged_ms: u32,
}

impl Tally {
    /// How often the sensors are read. No index passes in less time.
    pub const TICK_MS: u32 = 5;

    /// For a magazine at rest on a stop.
    pub fn new(marks: Marks) -> Self {
        Self {
            marks,
            crossings: 0,
            stops_passed: 0,
            lightings: 1,
            arrival_ms: u32::MAX,
            left_index: false,
            unchanged_ms: u32::MAX,
        }
    }

    /// One tick later.
    pub fn after(mut self, marks: Marks) -> Self {
        if marks.odd != self.marks.odd {
            self.crossings = self.crossings.saturating_add(1);
            self.stops_passed = match self.lightings {
                0 => self.stops_passed.saturating_sub(1),
                _ => self.stops_passed.saturating_add(1),
            };
            self.lightings = 0;
        }
        let lit = marks.index && marks != self.marks;
        if lit && self.lightings == 0 {
            self.arrival_ms = self.unchanged_ms.saturating_add(Self::TICK_MS);
        }
        self.lightings = self.lightings.saturating_add(lit.into());
        self.left_index |= !marks.index;
        self.unchanged_ms = match marks == self.marks {
            true => self.unchanged_ms.saturating_add(Self::TICK_MS),
            false => 0,
        };
        Self { marks, ..self }
    }
}
