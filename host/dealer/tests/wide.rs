//! Numbers, other encodings, piles, sorts and restarts, and the time that a run promises.

mod support;

use std::collections::HashMap;
use std::time::Duration;

use croupier_dealer::{
    Attendant, CheckError, Deck, Ending, Event, Game, GameError, Hands, InputCheck, Notice,
    Program, Progress, Prompt, SimulatedTable, Unattended,
};
use croupier_protocol::Protocol;
use croupier_simulator::{Mishap, When};
use support::*;

const TWICE: &str = "name: Laid twice\ncards: a ♣ !a b[♣ ♥ ♥ / ♥ ♥ ♣]\ncomputes: a, !a\n\
    (scramble, {6, 7, 8})\n(result, 1, 2, 4, 5)";

fn play(
    program: &Program,
    inputs: &[bool],
    seed: u64,
    attendant: &mut dyn Attendant,
) -> (Game, SimulatedTable) {
    let mut table = SimulatedTable::for_program(program);
    let game = table.play(
        program,
        &bits(inputs),
        Ending::Open,
        &mut rng(seed),
        attendant,
    );
    (game.unwrap(), table)
}

fn sound(text: &str) -> Program {
    Program::new(Protocol::parse(text).unwrap()).unwrap()
}

#[test]
fn every_wider_builtin_is_right_for_every_input_and_moves_blindly() {
    let wider: Vec<_> = builtins()
        .filter(|(_, program)| !program.is_classic())
        .collect();
    assert!(wider.len() >= 6);
    for (id, program) in wider {
        let (mut traces, mut compared, mut restarts) = (HashMap::new(), 0, 0);
        for (seed, inputs) in cases(&program, 48) {
            let (game, table) = play(&program, &inputs, seed, &mut Unattended);
            assert_eq!(
                game.report.output,
                Some(program.protocol().compute(&inputs)),
                "{id}"
            );
            assert_eq!(
                table.handed_back.len(),
                program.slots().len() * (1 + game.restarts)
            );
            assert_eq!(table.simulator.take_incidents(), []);
            restarts += game.restarts;
            let trace = table.simulator.trace();
            if let Some(earlier) = traces.insert((game.visible, game.report.output), trace.clone())
            {
                assert!(earlier == trace, "{id}, seed {seed}");
                compared += 1;
            }
        }
        assert!(compared > 0 || id == "standard-deck-and", "{id}");
        assert_eq!(restarts > 0, id == "restarting-or");
    }
}

#[test]
fn an_input_laid_twice_or_in_three_cards_runs_by_hand_and_resident() {
    let (program, resident) = (sound(TWICE), sound(TWICE).resident().unwrap());
    let deck = Deck::for_programs([&resident]).unwrap();
    let mut table = SimulatedTable::for_program(&resident);
    for (seed, inputs) in cases(&program, 8) {
        let expected = Some(vec![inputs[0], !inputs[0]]);
        assert_eq!(
            play(&program, &inputs, seed, &mut Unattended)
                .0
                .report
                .output,
            expected
        );
        let game = table.play_resident(
            &resident,
            &deck,
            &bits(&inputs),
            &mut rng(seed),
            &mut Unattended,
        );
        assert_eq!(game.unwrap().report.output, expected);
    }
}

#[test]
fn seven_players_with_a_card_each_have_too_few_cassettes() {
    let cards: Vec<_> = ('a'..='g').map(|name| format!("{name}[♣ / ♥]")).collect();
    let program = sound(&format!(
        "name: Seven\ncards: {}\ncomputes: a\n(result, 1)",
        cards.join(" ")
    ));
    let mut table = SimulatedTable::with_colour_sensor();
    let refusal = table.play(
        &program,
        &bits(&[true; 7]),
        Ending::Open,
        &mut rng(0),
        &mut Unattended,
    );
    assert!(matches!(refusal, Err(GameError::TooManyCassettes)));
}

#[test]
fn the_input_check_takes_a_new_kind_of_protocol_or_says_why_not() {
    for id in ["restarting-or", "majority"] {
        let program = program(id).checking_pairs().unwrap();
        for (seed, inputs) in cases(&program, 8) {
            let game = play(&program, &inputs, seed, &mut Unattended).0;
            assert_eq!(
                game.report.output,
                Some(program.protocol().compute(&inputs))
            );
            assert_eq!(game.report.checks.len(), inputs.len() * (1 + game.restarts));
        }
    }
    for (id, instead) in [
        ("standard-deck-xor", InputCheck::Count),
        ("mixed-encoding-and", InputCheck::None),
    ] {
        assert!(matches!(
            program(id).checking_pairs(),
            Err(CheckError::NotAPair { .. })
        ));
        let program = program(id).checking_by_default(true);
        assert_eq!(program.input_check(), instead);
        assert_eq!(
            play(&program, &[true, true], 0, &mut Unattended)
                .0
                .report
                .output,
            Some(program.protocol().compute(&[true, true]))
        );
    }
}

/// Whether each card was to be handed back unseen.
#[derive(Default)]
struct Unseen(Vec<bool>);

impl Attendant for Unseen {
    fn prompt(&mut self, prompt: &Prompt) -> Hands {
        if let Prompt::Unload { unseen, .. } = prompt {
            self.0.push(*unseen);
        }
        Hands::Done
    }
}

#[test]
fn cards_whose_mere_count_tells_a_bit_come_back_unseen() {
    for (id, unseen) in [
        ("mixed-encoding-and", true),
        ("standard-deck-xor", false),
        ("five-card", false),
    ] {
        let (program, mut told) = (program(id), Unseen::default());
        let (_, mut table) = play(&program, &[true, false], 0, &mut told);
        table
            .simulator
            .schedule(When::Descent(2), Mishap::StopPressed);
        attended(&mut table, &program, &[true, false], 0, &mut told).unwrap_err();
        table.simulator.repair();
        table.recover(&mut rng(0), &mut told).unwrap();
        assert_eq!(told.0, vec![unseen; 2 * program.slots().len()], "{id}");
    }
}

#[derive(Default)]
struct Promises {
    progress: Vec<Progress>,
    viewed: usize,
    visit_seconds: f64,
    answered: bool,
}

impl Attendant for Promises {
    fn notice(&mut self, notice: &Notice) {
        match notice {
            Notice::Progress(progress) => self.progress.push(*progress),
            Notice::Viewing { .. } => self.viewed += 1,
            _ => {}
        }
    }

    fn event(&mut self, event: &Event) {
        match event {
            Event::Visit { seconds, .. } if !self.answered => self.visit_seconds += seconds,
            Event::Answer { .. } => self.answered = true,
            _ => {}
        }
    }
}

#[test]
fn the_time_that_a_run_promises_is_true() {
    let programs = [
        program("five-card"),
        program("five-card").checking_by_default(true),
        program("five-card").checking_by_default(false),
        program("five-card").resident().unwrap(),
        program("five-card-trick").resident().unwrap(),
        program("four-card"),
        program("majority"),
    ];
    for (nth, program) in programs.iter().enumerate() {
        let deck = Deck::for_programs([program]).unwrap();
        let mut table = SimulatedTable::with_colour_sensor();
        table.table.viewing_pause = Duration::from_millis(1250);
        // The time left, as promised and as it came, at the start and after the first turn.
        let (mut promised, mut taken, runs) = ([0.0; 2], [0.0; 2], 80);
        for (seed, inputs) in cases(program, runs) {
            let (bits, rng, told) = (&bits(&inputs), &mut rng(seed), &mut Promises::default());
            let game = if program.is_resident() {
                table.lay_deck(&deck, rng, &mut Unattended).unwrap();
                table.play_resident(program, &deck, bits, rng, told)
            } else {
                table.play(program, bits, Ending::Open, rng, told)
            };
            let (report, forecast) = (game.unwrap().report, table.table.forecast(program).unwrap());
            let time = report.machine_time;
            assert!(
                forecast.shortest <= time && forecast.longest.is_none_or(|longest| time <= longest),
                "{nth}"
            );
            assert_eq!(forecast.longest.is_some(), program.proof().finite);
            assert!(
                (time.as_secs_f64() - told.visit_seconds).abs() < 1.0 + told.visit_seconds / 50.0,
                "{nth}"
            );

            assert_eq!(told.progress.len(), report.visits);
            assert!(
                told.progress.is_sorted_by(|a, b| a.share < b.share)
                    && told.progress[report.visits - 1].share > 0.5
            );
            for progress in &told.progress {
                let left =
                    Duration::from_secs_f64(told.visit_seconds).saturating_sub(progress.done);
                assert!(
                    progress
                        .at_most
                        .is_none_or(|most| left <= most + Duration::from_millis(1)),
                    "{nth}"
                );
            }
            for (at, progress) in [told.progress[0], told.progress[13]].iter().enumerate() {
                promised[at] += progress.left.as_secs_f64();
                taken[at] += (time - progress.done).as_secs_f64();
            }
        }
        let tolerance = if program.proof().finite { 0.07 } else { 0.15 };
        for (promised, taken) in promised.into_iter().zip(taken) {
            assert!(
                (promised / taken - 1.0).abs() < tolerance,
                "{nth}: {promised} for {taken}"
            );
        }
    }
}

#[test]
fn each_turned_card_stays_in_view_for_the_pause() {
    let program = program("five-card").checking_by_default(true);
    let [(brief, _), (long, viewed)] = [0, 2].map(|seconds| {
        let (mut table, mut told) = (SimulatedTable::with_colour_sensor(), Promises::default());
        table.table.viewing_pause = Duration::from_secs(seconds);
        (
            attended(&mut table, &program, &[true, false], 0, &mut told).unwrap(),
            told.viewed,
        )
    });
    assert_eq!(viewed, long.visible.len() + 2);
    // A pause shifts the moves against the pulses' frames, and so which of them are waited out.
    let added = (long.machine_time - brief.machine_time).as_secs_f64();
    assert!((added - 2.0 * viewed as f64).abs() < 0.5, "{added}");
}
