//! `croupier simulate`, as a person or a script uses it.

#![cfg(unix)]

mod served;
mod support;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::thread;
use std::time::Instant;

use croupier_controller::{Command, Machine};
use croupier_serial::SerialMachine;
use nix::sys::signal::Signal;
use serde_json::json;
use served::{Served, signal};
use support::{command, croupier, finish};

const EMPTY: &str = "Pockets [............], shuttle [], servos released";

#[test]
fn hands_that_know_the_protocol_load_and_unload_for_every_input() {
    let mut served = Served::start(&[]);
    for (bits, and) in [("0,0", 0), ("0,1", 0), ("1,0", 0), ("1,1", 1)] {
        served.tell(&format!("hands five-card {bits}"));
        let run = served.croupier("run five-card --json").json();
        assert_eq!(run[0]["output"], json!([and]), "{bits}");
        served.wait_until(EMPTY);
    }
    assert!(!served.heard.iter().any(|line| line.contains("pushed")));
}

#[test]
fn hands_serve_more_players_and_the_spares_of_an_input_check() {
    let served = Served::start(&["--hands", "mizuki-sone 1,1,1"]);
    let run = served.croupier("run mizuki-sone --players 3 --json").json();
    assert_eq!(run[0]["output"], json!([1]));

    let served = Served::start(&["--hands", "mizuki-sone-xor 1,0"]);
    let run = served.croupier("run mizuki-sone-xor --check-inputs --json");
    assert_eq!(run.json()[0]["output"], json!([1]));
}

#[test]
fn a_person_loads_and_unloads_a_line_at_a_time() {
    let mut served = Served::start(&[]);
    let mut run = served.command("run five-card-trick --json");
    let run = thread::spawn(move || finish(&mut run));
    let deeds = ["LOAD ♣\r", "load 1", "load h c"];
    for deed in deeds.into_iter().chain(["unload"; 5]) {
        served.wait_for("Type `load CARDS` or `unload`");
        served.type_line(deed);
    }
    assert_eq!(run.join().unwrap().json()[0]["output"], json!([1]));
    served.wait_until(EMPTY);
}

#[test]
fn each_fault_stops_a_run_and_after_repair_recover_brings_the_cards_home() {
    let drill = |fault: &str, cause: &str| {
        let planned = format!("{fault} at visit 4");
        let mut served = Served::start(&["--hands", "five-card 1,1", "--fault", &planned]);
        served.croupier("run five-card").assert_refused(1, cause);
        served.wait_until("servos released");
        served.tell("repair");
        let recovered = served.croupier("recover --json").json();
        assert_eq!(recovered, [json!({"found": 5, "missing": 0})], "{fault}");
        served.wait_until(EMPTY);
    };
    thread::scope(|scope| {
        for (fault, cause) in [
            ("jam", "jam"),
            ("missing", "pocket"),
            ("doubled", "doubled"),
            ("stall shuttle", "shuttle"),
            ("stuck lifter-down off", "lifter_down"),
            ("cover", "cover"),
            ("stop", "stop"),
            ("i2c", "TCS34725"),
            ("cable", "cable"),
            ("power", "power"),
        ] {
            scope.spawn(move || drill(fault, cause));
        }
    });
}

#[test]
fn a_card_that_is_turned_round_shows_its_back() {
    let mut served = Served::start(&["--hands", "five-card 1,1", "--fault", "backwards"]);
    served.croupier("run five-card");
    served.wait_for("The window shows a card's back");
}

#[test]
fn an_imperfect_machine_runs_once_it_is_calibrated() {
    // This one is so far off that homing fails, before any card goes in.
    let mut served = Served::start(&["--imperfect", "2", "--hands", "five-card 1,1"]);
    served
        .croupier("run five-card")
        .assert_refused(1, "calibrate");
    assert_eq!(served.croupier("calibrate").status, 0);
    let run = served.croupier("run five-card --json").json();
    assert_eq!(run[0]["output"], json!([1]));
    served.wait_until(EMPTY);
}

#[test]
fn wrong_pulses_with_an_unfinished_run_have_a_way_out() {
    let served = Served::start(&["--imperfect", "2"]);
    let file = croupier_station::MachineFile::load(&served.machine_file()).unwrap();
    let unfinished = r#"{"version":1,"unfinished":{"pockets":[1,2],"loaded":true}}"#;
    fs::write(&file.journal, unfinished).unwrap();
    served.croupier("calibrate").assert_refused(1, "recover");
    let way_out = format!("delete {}", file.journal.display());
    served.croupier("recover").assert_refused(1, &way_out);
    fs::remove_file(&file.journal).unwrap();
    assert_eq!(served.croupier("calibrate").status, 0);
}

#[test]
fn without_fast_the_machine_keeps_to_real_time() {
    let served = Served::in_real_time(&[]);
    let mut machine = SerialMachine::open(&served.port()).unwrap();
    let (start, cards) = (Instant::now(), Default::default());
    machine.execute(Command::Home { cards }).unwrap();
    assert!(start.elapsed().as_secs() >= 2);
}

#[test]
fn a_mistyped_line_gets_a_remedy_and_changes_nothing() {
    let mut served = Served::start(&[]);
    for (line, cause) in [
        ("dance", "`dance` is not understood"),
        ("load HHH", "neither one card nor two"),
        ("put H 13", "no pocket `13`"),
        ("put H 0", "no pocket `0`"),
        ("fault fire", "no fault `fire`"),
        ("mistake late", "no mistake `late`"),
        ("load #14", "neither one card nor two"),
        ("fault stall", "no servo"),
        ("fault jam at visit -1", "no visit `-1`"),
        ("hands five-card 1", "takes 2 bits"),
        (&"x".repeat(100_000), "longer than 4096 bytes"),
    ] {
        served.type_line(line);
        assert!(served.wait_for("error:").contains(cause), "{cause}");
        served.wait_for("help:");
    }
    assert!(served.peek().starts_with(EMPTY));
    croupier("simulate --fault fire").assert_refused(2, "no fault `fire`");
}

#[test]
fn a_script_is_read_however_it_was_saved() {
    let script = "\u{FEFF}# two cards\r\nPut ♥ 1\r\n\tput\t♣\t12\r\n\r\npeek\r\nquit";
    let utf16 = |order: fn(u16) -> [u8; 2]| script.encode_utf16().flat_map(order).collect();
    for bytes in [
        script.as_bytes().to_vec(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        let ended = finish(command("simulate").stdin(file.reopen().unwrap()));
        assert!(ended.stdout.contains("[♥..........♣]"), "{ended:?}");
        assert_eq!((ended.status, ended.stderr.as_str()), (0, ""));
    }
}

#[test]
fn the_port_goes_with_the_simulator_and_one_left_by_a_crash_is_replaced() {
    let mut served = Served::start(&[]);
    served
        .croupier("simulate")
        .assert_refused(2, "other `croupier simulate`");
    assert!(served.port().exists());

    let written = fs::read(served.machine_file()).unwrap();
    served.child.kill().unwrap();
    served.child.wait().unwrap();
    // Another test could take the dead terminal's number, so this one names one never given out.
    let dead = fs::read_link(served.port()).unwrap();
    fs::remove_file(served.port()).unwrap();
    std::os::unix::fs::symlink(format!("{}0000000", dead.display()), served.port()).unwrap();

    let mut again = served
        .command("simulate")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let first = BufReader::new(again.stdout.take().unwrap()).lines().next();
    assert!(first.unwrap().unwrap().starts_with("Serving"));
    assert_eq!(served.croupier("recover").status, 0);
    signal(&again, Signal::SIGINT);
    assert!(again.wait().unwrap().success());
    assert!(!served.port().is_symlink());
    assert_eq!(fs::read(served.machine_file()).unwrap(), written);
}

#[test]
fn it_never_stands_in_for_a_real_machine_nor_overwrites_a_file() {
    for file in ["pi", "pico"] {
        croupier(&format!("simulate --machine hardware/machines/{file}.toml"))
            .assert_refused(2, "describes a real machine");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "notes").unwrap();
    finish(command("simulate --port").arg(file.path())).assert_refused(2, "cannot make the port");
    assert_eq!(fs::read(&file).unwrap(), b"notes");
}
