//! What people do at the kiosk, carefully or not.

use std::collections::BTreeMap;

use croupier_controller::Pocket;
use croupier_dealer::face_of;
use croupier_protocol::Suit;
use croupier_simulator::{Face, Mishap};
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

use super::floor::Floor;
use crate::snapshot::{Notice, Phase, Prompt, Setup, Snapshot};

/// A game that has not ended after this many seconds has hung.
const PATIENCE: f64 = 3600.0;

pub fn pair(bit: bool) -> [Face; 2] {
    Suit::encode(bit).map(face_of)
}

pub fn faces(suit: Suit, second: Option<Suit>) -> Vec<Face> {
    [suit].into_iter().chain(second).map(face_of).collect()
}

/// Asks for the machine once.
pub fn begin(floor: &Floor, setup: Setup) -> Option<(u32, String)> {
    let (id, ticket) = floor.kiosk.coordinator.begin(setup).ok()?;
    Some((id, serde_json::to_value(ticket).ok()?.as_str()?.to_owned()))
}

/// Does what the screen asks of anybody who comes by. Returns whether it asked anything.
pub async fn help(floor: &Floor) -> bool {
    let snapshot = floor.snapshot();
    match snapshot.prompt {
        _ if snapshot.hatch_open => floor.simulator.set_cover_closed(true),
        Some(Prompt::Unload) => floor.take_out().await,
        Some(Prompt::LoadHelper { suit, second } | Prompt::LoadDeck { suit, second }) => {
            floor.put_in(&faces(suit, second), false).await;
        }
        _ => return false,
    }
    floor.sleep(2.0).await;
    true
}

/// Helps until the kiosk is free, with its deck laid or its machine empty.
pub async fn tidy(floor: &Floor) {
    let end = floor.seconds() + PATIENCE;
    let is_free = |snapshot: Snapshot| {
        snapshot.phase == Phase::Idle && snapshot.deck.is_none() && !snapshot.hatch_open
    };
    while !is_free(floor.snapshot()) {
        assert!(floor.seconds() < end, "{:#?}", floor.snapshot());
        help(floor).await;
        floor.sleep(0.5).await;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Habit {
    /// Lifts the hatch before it is wanted, just after closing it, or in mid-run.
    Early,
    /// Dawdles, at times into the countdown and at times beyond it.
    Slow,
    DoubleTaps,
    /// Goes at any moment, at times with the hatch open.
    WalksOff,
    WrongCards,
}

const HABITS: [Habit; 5] = [
    Habit::Early,
    Habit::Slow,
    Habit::DoubleTaps,
    Habit::WalksOff,
    Habit::WrongCards,
];

/// What the crowd has done, and what came of it.
#[derive(Debug, Default)]
pub struct Record {
    pub slips: BTreeMap<Habit, usize>,
    pub right_answers: usize,
    pub wrong_answers: usize,
    /// Void, abandoned, or left before the answer.
    pub no_answers: usize,
    pub calls_for_staff: usize,
}

/// The players of one game.
pub struct Group<'a> {
    floor: &'a Floor,
    rng: &'a mut StdRng,
    record: &'a mut Record,
    habits: Vec<Habit>,
    setup: Setup,
    bits: Vec<bool>,
    /// What each player last put in, for their own turn.
    loaded: Vec<Vec<Face>>,
    ticket: String,
}

impl<'a> Group<'a> {
    /// It has one bad habit for certain, and each of the others with a chance of one in five.
    pub fn careless(floor: &'a Floor, rng: &'a mut StdRng, record: &'a mut Record) -> Self {
        let certain = *HABITS.choose(rng).unwrap();
        let has = |&habit: &Habit| habit == certain || rng.random_bool(0.2);
        let habits = HABITS.into_iter().filter(has).collect();
        let protocol = rng.random_range(..floor.kiosk.protocols.len());
        let sizes = &floor.kiosk.protocols[protocol].sizes;
        let players = match rng.random_bool(0.8) {
            true => 2,
            false => sizes.choose(rng).unwrap().players,
        };
        let setup = Setup {
            question: 0,
            protocol,
            players,
        };
        Self {
            habits,
            ..Self::careful(floor, rng, record, setup)
        }
    }

    pub fn careful(
        floor: &'a Floor,
        rng: &'a mut StdRng,
        record: &'a mut Record,
        setup: Setup,
    ) -> Self {
        Self {
            floor,
            bits: (0..setup.players).map(|_| rng.random_bool(0.7)).collect(),
            rng,
            record,
            habits: Vec::new(),
            setup,
            loaded: vec![Vec::new(); setup.players],
            ticket: String::new(),
        }
    }

    fn slips(&mut self, habit: Habit, chance: f64) -> bool {
        let slips = self.habits.contains(&habit) && self.rng.random_bool(chance);
        *self.record.slips.entry(habit).or_default() += usize::from(slips);
        slips
    }

    /// Plays until the game is over for the group, with or without an answer.
    pub async fn play(mut self) {
        let (floor, end) = (self.floor, self.floor.seconds() + PATIENCE);
        let id = self.take_turn(end).await;
        let mut judged = false;
        loop {
            let snapshot = floor.snapshot();
            assert!(floor.seconds() < end, "{snapshot:#?}");
            if snapshot.game.is_none_or(|game| game.id != id) {
                break;
            }
            if !judged && (snapshot.output.is_some() || snapshot.notice == Some(Notice::Void)) {
                judged = true;
                self.judge(&snapshot);
            }
            let unloaded = floor.kiosk.deck.is_some() || floor.cards_inside() == 0;
            if snapshot.phase == Phase::Answer && unloaded {
                return self.finish().await;
            }
            if !self.act(&snapshot).await {
                break;
            }
        }
        self.record.no_answers += usize::from(!judged);
    }

    async fn take_turn(&mut self, end: f64) -> u32 {
        let floor = self.floor;
        if self.slips(Habit::WrongCards, 0.1) && floor.snapshot().phase == Phase::Idle {
            floor.put_in(&pair(self.bits[0]), true).await;
        }
        loop {
            let snapshot = floor.snapshot();
            assert!(floor.seconds() < end, "{snapshot:#?}");
            self.call_staff_if_asked(&snapshot);
            if let Some((id, ticket)) = begin(floor, self.setup) {
                assert!(!self.slips(Habit::DoubleTaps, 1.0) || begin(floor, self.setup).is_none());
                self.ticket = ticket;
                return id;
            }
            if snapshot.output.is_some() && floor.kiosk.deck.is_none() {
                floor.witness.borrow_mut().trust_the_proof_of_leftovers();
            }
            help(floor).await;
            floor.sleep(1.0).await;
        }
    }

    fn call_staff_if_asked(&mut self, snapshot: &Snapshot) {
        let asked = matches!(
            snapshot.prompt,
            Some(Prompt::Confirm { .. } | Prompt::Missing { .. } | Prompt::LoadDeck { .. })
        );
        if asked || snapshot.phase == Phase::Fault {
            let status = serde_json::json!(self.floor.kiosk.coordinator.status());
            println!(
                "at {:.0} s staff were called: {status}",
                self.floor.seconds()
            );
            self.record.calls_for_staff += 1;
            assert!(self.record.calls_for_staff < 20, "{:#?}", self.record);
            // A thirteenth card has been pushed in. Staff take the roof off and remove one, unseen.
            let last = Pocket::all().last().unwrap();
            if self.floor.cards_inside() > last.number().into() {
                self.floor.simulator.unload(last).unwrap();
                self.floor.witness.borrow_mut().cards_inside -= 1;
            }
            self.floor.simulator.set_cover_closed(true);
            self.floor.kiosk.coordinator.rule(None).ok();
            self.floor.kiosk.coordinator.recover().ok();
        }
    }

    fn judge(&mut self, snapshot: &Snapshot) {
        let Some(output) = &snapshot.output else {
            return self.record.no_answers += 1;
        };
        let by_hand = self.floor.kiosk.deck.is_none();
        if by_hand {
            (self.floor.witness.borrow_mut()).trust_the_proof_of_leftovers();
        }
        let as_meant = |(cards, &bit): (&Vec<Face>, _)| !by_hand || *cards == pair(bit);
        let honest = self.loaded.iter().zip(&self.bits).all(as_meant);
        match honest && *output == [u8::from(self.bits.iter().all(|&bit| bit))] {
            true => self.record.right_answers += 1,
            false => self.record.wrong_answers += 1,
        }
    }

    async fn finish(&mut self) {
        let reading = self.rng.random_range(1.0..15.0);
        self.floor.sleep(reading).await;
        if self.slips(Habit::Early, 0.3) {
            self.floor.lift_hatch(1.0).await;
        }
        if !self.slips(Habit::WalksOff, 1.0) {
            for _ in 0..=usize::from(self.slips(Habit::DoubleTaps, 1.0)) {
                self.floor.kiosk.coordinator.leave(&self.ticket).ok();
            }
        }
    }

    /// Does one thing. Returns false on walking off.
    async fn act(&mut self, snapshot: &Snapshot) -> bool {
        let floor = self.floor;
        let Some(prompt) = snapshot
            .prompt
            .or(snapshot.hatch_open.then_some(Prompt::Close))
        else {
            if self.slips(Habit::Early, 0.015) {
                floor.lift_hatch(self.rng.random_range(0.1..4.0)).await;
            }
            floor.sleep(0.5).await;
            return !self.slips(Habit::WalksOff, 0.01);
        };
        self.call_staff_if_asked(snapshot);
        if self.slips(Habit::WalksOff, 0.2) {
            floor.simulator.set_cover_closed(self.rng.random_bool(0.8));
            return false;
        }
        floor.sleep(self.rng.random_range(1.0..4.0)).await;
        if self.slips(Habit::Slow, 0.4) {
            floor.sleep(self.rng.random_range(20.0..62.0)).await;
            floor.kiosk.coordinator.stay(&self.ticket).ok();
        }
        let now = floor.snapshot();
        if now.game.is_none() || now.prompt != snapshot.prompt {
            return true;
        }
        self.obey(prompt).await;
        if !matches!(prompt, Prompt::Pick { .. }) && self.slips(Habit::Early, 0.25) {
            floor.sleep(self.rng.random_range(0.1..1.2)).await;
            floor.lift_hatch(0.5).await;
        }
        floor.sleep(1.5).await;
        true
    }

    async fn obey(&mut self, prompt: Prompt) {
        let floor = self.floor;
        match prompt {
            Prompt::Pick { player } => {
                let pick = |bit| floor.kiosk.coordinator.pick(&self.ticket, player, bit);
                pick(self.bits[player]).unwrap();
                if self.slips(Habit::DoubleTaps, 1.0) {
                    let again =
                        floor
                            .kiosk
                            .coordinator
                            .pick(&self.ticket, player, !self.bits[player]);
                    assert!(again.is_err());
                }
            }
            _ if prompt != Prompt::Close && self.slips(Habit::WrongCards, 0.08) => {
                for _ in 0..self.rng.random_range(1..8) {
                    floor.put_in(&[], false).await;
                    floor.sleep(2.0).await;
                }
            }
            Prompt::LoadHelper { suit, .. } if self.slips(Habit::WrongCards, 0.4) => {
                let (own, right) = (pair(self.bits[0]), face_of(suit));
                let other = if right == Face::Clubs {
                    Face::Hearts
                } else {
                    Face::Clubs
                };
                let wrong: [&[Face]; 4] = [&own, &[right, right], &[other], &[right]];
                let nth = self.rng.random_range(..wrong.len());
                let pockets = floor.put_in(wrong[nth], nth == 0).await;
                if let (3, Some(&pocket)) = (nth, pockets.first()) {
                    floor.simulator.inject(Mishap::BackToFront(pocket));
                }
            }
            Prompt::LoadPlayer { player } => self.load(player).await,
            Prompt::Close => floor.simulator.set_cover_closed(true),
            _ => drop(help(floor).await),
        }
    }

    async fn load(&mut self, player: usize) {
        // One card of the pair may be in already.
        let mut inside = std::mem::take(&mut self.loaded[player]);
        inside.truncate(usize::from(
            inside.len() == 1 && self.floor.cassette_is_half_full(),
        ));
        let mut cards = pair(self.bits[player])[inside.len()..].to_vec();
        if inside.is_empty() && self.slips(Habit::WrongCards, 0.25) {
            let wrong = [
                vec![Face::Clubs; 2],
                vec![Face::Hearts; 2],
                cards[..1].to_vec(),
            ];
            cards.clone_from(wrong.choose(self.rng).unwrap());
        }
        let filled = self.floor.put_in(&cards, true).await;
        self.loaded[player] = [&inside[..], &cards[..filled.len()]].concat();
    }
}
