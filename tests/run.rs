//! `run` on the simulator.

mod support;

use std::collections::{HashMap, HashSet};
use std::fs;

use serde_json::{Value, json};
use support::{command, croupier, finish};

#[test]
fn a_run_tells_its_story_and_opens_the_answer() {
    for (inputs, answer) in [("1,0", "Answer: 0"), ("1,1", "Answer: 1")] {
        let run = croupier(&format!("run five-card --inputs {inputs}"));
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
        assert!(
            run.stdout.contains("? ? ? ? ?") && run.stdout.contains("Turn card 2 face up"),
            "{run:?}"
        );
        assert!(
            run.stdout.lines().last().unwrap().starts_with(answer),
            "{run:?}"
        );
    }
}

#[test]
fn a_seed_repeats_the_runs_and_no_seed_does_not() {
    let runs = |more: &str| {
        croupier(&format!(
            "run four-card --inputs 0,1 --runs 40 --json {more}"
        ))
        .json()
    };
    let seeded = runs("--seed 7");
    assert_eq!(seeded.len(), 40);
    assert!(
        seeded
            .iter()
            .all(|run| run["output"] == json!([0]) && run["machine_seconds"].as_f64() > Some(10.0))
    );
    assert!(
        seeded
            .iter()
            .map(|run| run["visible"].to_string())
            .collect::<HashSet<_>>()
            .len()
            > 3
    );
    assert_eq!(seeded, runs("--seed 7"));
    assert_ne!(seeded, runs("--seed 8"));
    assert_ne!(runs(""), runs(""));
}

#[test]
fn runs_that_look_alike_have_the_same_trace_and_the_same_log() {
    let folder = tempfile::tempdir().unwrap();
    let trace_file = folder.path().join("trace.jsonl");
    let mut seen = HashMap::new();
    let mut compared = 0;
    for (seed, inputs) in (0..24).zip(["0,0", "0,1", "1,0"].iter().cycle()) {
        let mut run = command(&format!(
            "run five-card --inputs {inputs} --seed {seed} --json --trace"
        ));
        let run = finish(run.arg(&trace_file).env("RUST_LOG", "trace"));
        let log: Vec<_> = run
            .stderr
            .lines()
            .map(|line| line.split_once(' ').unwrap().1.to_owned())
            .collect();
        assert!(log.len() > 50);
        let trace = fs::read_to_string(&trace_file).unwrap();
        let motions: Vec<Value> = trace
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        let shuttle: Vec<_> = motions
            .iter()
            .filter(|motion| motion["servo"] == "shuttle")
            .collect();
        assert!(
            shuttle.len() > 20
                && shuttle
                    .iter()
                    .all(|motion| motion["travel"].as_f64() > Some(0.0))
        );

        let observed = (run.stdout.clone(), trace, log);
        let (first, first_inputs) = seen
            .entry(run.json()[0]["visible"].to_string())
            .or_insert((observed.clone(), inputs));
        assert_eq!(*first, observed);
        compared += usize::from(*first_inputs != inputs);
    }
    assert!(compared > 8, "{compared}");
}

#[test]
fn a_closed_result_is_not_opened() {
    let [open, closed] = ["", "--keep-closed"].map(|flag| {
        croupier(&format!(
            "run mizuki-sone --inputs 1,1 --seed 1 --json {flag}"
        ))
        .json()
    });
    assert_eq!(
        (&open[0]["output"], &closed[0]["output"]),
        (&json!([1]), &Value::Null)
    );
    assert_eq!(
        open[0]["visits"].as_u64(),
        closed[0]["visits"].as_u64().map(|visits| visits + 2)
    );
    croupier("run five-card-trick --inputs 1,1 --keep-closed").assert_refused(2, "public");
}

#[test]
fn more_players_and_checked_inputs() {
    for (inputs, output) in [("1,1,1,1", 1), ("1,1,0,1", 0)] {
        let run = croupier(&format!(
            "run five-card --players 4 --check-inputs --inputs {inputs} --json"
        ))
        .json();
        assert_eq!(
            (
                &run[0]["output"],
                run[0]["checks"].as_array().unwrap().len()
            ),
            (&json!([output]), 4)
        );
    }
    let cheat = croupier("run five-card --check-inputs --inputs 1,HH");
    cheat.assert_refused(1, "player 2 did not put in one ♣ and one ♥");
    assert!(!cheat.stdout.contains("Shuffle in secret"));
    croupier("run five-card --players 6 --inputs 1,1,1,1,1,1").assert_refused(2, "12");
}

#[test]
fn the_camera_is_taken_when_it_is_needed_or_asked_for() {
    for protocol in ["four-suits", "five-card --reader camera"] {
        for (inputs, output) in [("1,1", 1), ("0,1", 0)] {
            let run = croupier(&format!("run {protocol} --inputs {inputs} --seed 1 --json"));
            assert_eq!(run.json()[0]["output"], json!([output]), "{protocol}");
        }
    }
}

#[test]
fn a_reading_that_cannot_occur_voids_the_run() {
    croupier("run mizuki-sone --inputs HH,HH").assert_refused(1, "cannot occur");
}

#[test]
fn an_unsound_protocol_runs_only_as_a_lesson() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let leaky = "name: Peek\ncards: a b\ncomputes: b\n(turn, {1})\n(result, 3, 4)\n";
    fs::write(&file, leaky).unwrap();
    let run =
        |flags: &str| finish(command(&format!("run --inputs 1,0 --json {flags}")).arg(file.path()));
    run("").assert_refused(1, "unsound");
    assert_eq!(run("--unsound").json()[0]["visible"], json!(["H???"]));

    finish(
        command("run --unsound --inputs 1,0 --trace")
            .arg(file.path())
            .arg(file.path()),
    )
    .assert_refused(2, "overwrite");
    assert_eq!(fs::read_to_string(&file).unwrap(), leaky);
}

#[test]
fn bad_usage_has_a_cause_and_a_remedy() {
    for (arguments, words) in [
        ("five-card", "no terminal"),
        ("five-card --inputs 1", "2 inputs"),
        ("five-card --inputs 1,2", "input b"),
        ("five-card --inputs -1,0", "input a"),
        ("five-card --inputs 1,0 --runs 0", "--runs"),
        (
            "five-card --inputs 1,0 --trace no/such/folder/trace",
            "cannot write the trace",
        ),
        ("five-card --inputs 1,0 --pause -1", "from 0 to 60"),
        ("five-card --inputs 1,0 --pause NaN", "from 0 to 60"),
        ("five-card --inputs 1,HH --resident", "input b"),
        (
            "five-card --inputs 1,0 --resident --keep-closed",
            "--resident",
        ),
        (
            "mixed-encoding-and --inputs 1,0 --resident",
            "other cards for 1",
        ),
        (
            "standard-deck-xor --inputs 1,0 --check-inputs",
            "one ♣ and one ♥",
        ),
        ("standard-deck-xor --inputs 1,HH", "input b"),
        ("fiv-card --inputs 1,0", "five-card"),
        (
            "four-suits --inputs 1,0 --reader colour",
            "cannot tell ♥ from ♦",
        ),
    ] {
        croupier(&format!("run {arguments}")).assert_refused(2, words);
    }
}

#[test]
fn a_resident_deck_plays_run_after_run_and_its_trace_covers_the_cycle() {
    let trace = tempfile::NamedTempFile::new().unwrap();
    let mut run =
        command("run mizuki-sone --resident --inputs 0,1 --seed 3 --runs 12 --json --trace");
    let runs = finish(run.arg(trace.path())).json();
    let reopened: HashSet<_> = runs
        .iter()
        .map(|run| run["reopened"].as_str().unwrap())
        .collect();
    assert_eq!(reopened, ["CH", "HC"].into());
    assert!(runs.iter().all(|run| run["output"] == json!([0])));

    let trace = fs::read_to_string(trace).unwrap();
    let last: Value = serde_json::from_str(trace.lines().last().unwrap()).unwrap();
    let [cycle, answer] =
        ["cycle_seconds", "machine_seconds"].map(|key| runs[11][key].as_f64().unwrap());
    assert!(cycle > answer + 5.0 && (cycle - last["start"].as_f64().unwrap()).abs() < 1.0);
}

#[test]
fn every_form_of_the_language_runs_and_is_planned() {
    for (id, inputs, output) in [
        ("standard-deck-and", "1,1", json!([1])),
        ("mixed-encoding-and", "1,0", json!([0])),
        ("restarting-or", "0,1", json!([1])),
        ("three-input-and", "1,1,1", json!([1])),
        ("six-card-trick", "0,0,0", json!([1])),
        ("half-adder", "1,1", json!([0, 1])),
    ] {
        let run = croupier(&format!("run {id} --inputs {inputs} --json")).json();
        assert_eq!(run[0]["output"], output, "{id}");
        let plan = croupier(&format!("plan {id} --json")).json();
        assert!(plan[0]["expected_seconds"].as_f64() > Some(5.0), "{id}");
    }
    let story = croupier("run standard-deck-xor --inputs 1,0").stdout;
    assert!(
        story.contains("Sort in public") && story.contains("1 2 4 3"),
        "{story}"
    );
}

#[test]
fn a_plan_joins_shuffles_and_prints_a_cycle_that_verifies() {
    let plan = &croupier("plan five-card --json").json()[0];
    let visits = |list: &str, nth: usize| plan[list][nth]["visits"].as_u64().unwrap();
    assert_eq!(plan["batches"][0]["lines"].as_array().unwrap().len(), 2);
    assert!(visits("batches", 0) + 2 <= visits("shuffles", 0) + visits("shuffles", 1));

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, croupier("plan five-card --resident --cycle").stdout).unwrap();
    assert_eq!(finish(command("verify").arg(file.path())).status, 0);
}

#[test]
fn the_pause_is_added_for_each_card_shown() {
    let [brief, long] = ["", "--pause 2.5"].map(|flag| {
        let run = croupier(&format!(
            "run five-card-trick --inputs 1,1 --seed 1 --json {flag}"
        ));
        run.json()[0]["machine_seconds"].as_f64().unwrap()
    });
    assert!((long - brief - 12.5).abs() < 0.01);
}
