//! `croupier serve`, over HTTP. The page itself is tested by `.ci/checks/browser.sh`.

#[path = "../host/exhibit/tests/client/mod.rs"]
mod client;
#[cfg(unix)]
mod served;
#[cfg(unix)]
mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use client::{Client, PIN, heavy};
use croupier_protocol::{Leaf, Tree, builtin, catalogue};
use serde_json::{Value, json};
use tempfile::TempDir;

const AT_ONCE: [&str; 2] = ["--speed", "1e9"];
const IN_REAL_TIME: [&str; 2] = ["--speed", "1"];

struct Server {
    child: Child,
    stdout: BufReader<ChildStdout>,
    folder: TempDir,
}

/// With these settings in a folder of its own, where the log and the tally go too.
fn command(settings: &str) -> (Command, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("exhibit.toml"), settings).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_croupier"));
    command.args(["serve", "--settings", "exhibit.toml"]);
    command.current_dir(&folder).env("CROUPIER_PIN", PIN);
    (command, folder)
}

impl Server {
    fn launch((mut command, folder): (Command, TempDir), more: [&str; 2]) -> (Self, Client) {
        let log = fs::File::create(folder.path().join("log")).unwrap();
        command
            .args(["--listen", "0", "--tally", "tally.json"])
            .args(more);
        let mut child = command.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        let mut server = Self {
            child,
            stdout,
            folder,
        };
        let url = server.last_word();
        let address = url.trim_start_matches("http://").trim_end_matches('/');
        (server, Client(address.parse().unwrap()))
    }

    fn start(settings: &str) -> (Self, Client) {
        Self::launch(command(&format!("max_players = 3\n{settings}")), AT_ONCE)
    }

    fn last_word(&mut self) -> String {
        let mut line = String::new();
        self.stdout.read_line(&mut line).unwrap();
        let word = line.split_whitespace().last();
        word.unwrap_or_else(|| panic!("{}", self.file("log")))
            .to_owned()
    }

    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

const ORDER: &str = r#"{"question": 0, "protocol": 0, "players": 2}"#;

#[test]
fn runs_that_look_alike_send_the_same_snapshots_and_log_the_same_lines() {
    let mut logging = command("max_players = 2");
    logging.0.env("RUST_LOG", "trace");
    let (server, client) = Server::launch(logging, AT_ONCE);
    let mut screen = client.watch();
    for protocol in 0..4 {
        let mut records: BTreeMap<String, (_, BTreeSet<_>)> = BTreeMap::new();
        for bits in (0..64).map(|nth| [nth & 1 == 1, nth & 2 == 2]) {
            let logged = server.file("log").len();
            let ticket = client.play(protocol, &bits);
            let mut snapshots = screen.through(|snapshot| snapshot["phase"] == "answer");
            let end = snapshots.last().unwrap();
            assert_eq!(end["output"], json!([u8::from(bits[0] && bits[1])]));
            let looks = format!("{} {}", end["seen"], end["output"]);
            client.leave(&ticket).ok();
            assert_eq!(screen.snapshot(), screen.first, "the game is forgotten");

            snapshots
                .iter_mut()
                .for_each(|snapshot| snapshot["visit"]["id"] = Value::Null);
            let log = server.file("log");
            let untimed = |line: &str| line.split_once(' ').unwrap().1.to_owned();
            let record = (
                snapshots,
                Vec::from_iter(log[logged..].lines().map(untimed)),
            );
            assert!(!record.1.is_empty());
            let (first, inputs) = records
                .entry(looks)
                .or_insert((record.clone(), BTreeSet::new()));
            assert_eq!(*first, record);
            inputs.insert(bits);
        }
        let compared = records.values().map(|(_, inputs)| inputs.len()).max();
        assert!(compared > Some(1), "no two inputs looked alike");
    }
    let tally: Value = serde_json::from_str(&server.file("tally.json")).unwrap();
    assert_eq!(
        Vec::from_iter(tally.as_object().unwrap().keys()),
        ["format", "day", "runs", "jams"]
    );
    assert_eq!(fs::read_dir(&server.folder).unwrap().count(), 3);
}

/// A fresh kiosk for each game, since where a resident deck lies depends on the games before.
#[test]
fn a_pick_on_a_resident_deck_reaches_no_screen_and_no_log() {
    let record = |bits: [bool; 2]| {
        let mut logging =
            command("deck = 'resident'\nmax_players = 2\n[[protocol]]\nuse = 'mizuki-sone'");
        logging.0.env("RUST_LOG", "trace");
        let (server, client) = Server::launch(logging, AT_ONCE);
        let mut screen = client.watch();
        let ticket = client.play(0, &bits);
        let mut snapshots = screen.through(|snapshot| snapshot["phase"] == "answer");
        screen.through(|snapshot| snapshot["deck"].is_null());
        let refusal = client.pick(&ticket, 1, bits[1]).body;
        for snapshot in &mut snapshots {
            snapshot["visit"]["id"] = Value::Null;
        }
        let log = server.file("log");
        let untimed = |line: &str| line.split_once(' ').unwrap().1.to_owned();
        let lines = Vec::from_iter(log.lines().map(untimed));
        let is_public = |line: &&String| line.contains("Reopened");
        let reopened = Vec::from_iter(lines.iter().filter(is_public).cloned());
        assert!(!reopened.is_empty());
        let looks = (snapshots.last().unwrap()["seen"].to_string(), reopened);
        (looks, (snapshots, lines, refusal))
    };
    let mut records: BTreeMap<_, (_, BTreeSet<_>)> = BTreeMap::new();
    let noes = [[false, false], [false, true], [true, false]];
    for &bits in noes.iter().cycle() {
        let (looks, record) = record(bits);
        let (first, inputs) = (records.entry(looks)).or_insert((record.clone(), BTreeSet::new()));
        assert_eq!(*first, record);
        inputs.insert(bits);
        if inputs.len() == noes.len() {
            break;
        }
        assert!(
            records.len() <= 4,
            "there are two turns, and two orders of the leftovers"
        );
    }
}

#[test]
fn every_protocol_answers_and_ends_in_a_last_box_of_its_tree() {
    for deck in ["hand", "resident"] {
        every_protocol_answers(deck);
    }
}

fn every_protocol_answers(deck: &str) {
    let names = [
        "five-card",
        "four-card",
        "five-card-trick",
        "mizuki-sone",
        "abe",
        "four-suits",
    ];
    let listing = names.map(|name| format!("[[protocol]]\nuse = '{name}'\n"));
    let (_server, client) = Server::start(&format!("deck = '{deck}'\n{}", listing.concat()));
    let mut screen = client.watch();
    let pairs = (0..names.len()).map(|nth| (nth, &[true, false][..]));
    for (protocol, bits) in pairs.chain([(0, &[true; 3][..]), (1, &[true; 3])]) {
        let ticket = client.play(protocol, bits);
        screen.until("picking");
        let end = screen.until("answer");
        let all = bits.iter().all(|&bit| bit);
        assert_eq!(end["output"], json!([u8::from(all)]));
        let fitting: &[f64] = if all {
            &[0., 0., 0., 0., 0., 0., 0., 1.]
        } else {
            &[1., 1., 1., 0.]
        };
        assert_eq!(end["likelihoods"], json!(fitting));
        if bits.len() == 2 {
            let tree = Tree::new(&builtin(names[protocol]).unwrap()).unwrap();
            let node = &tree.nodes[end["node"].as_u64().expect(names[protocol]) as usize];
            assert!(matches!(node.leaf, Some(Leaf::End(_))));
            assert_eq!(
                client.get(&format!("/api/tree/{protocol}/2")).ok()["svg"],
                tree.to_svg()
            );
        }
        client.leave(&ticket).ok();
    }
}

#[test]
fn a_game_belongs_to_the_screen_that_began_it() {
    let (_server, client) = Server::start("");
    let ticket = client.begin(0, 2);
    assert_eq!(client.request("POST /api/visit", &[], ORDER).status, 409);
    let mut screen = client.watch();
    assert!(!screen.first.to_string().contains(ticket.as_str().unwrap()));
    for stranger in [json!(""), json!("0".repeat(32))] {
        assert_eq!(client.pick(&stranger, 0, true).status, 403);
        assert_eq!(client.leave(&stranger).status, 403);
    }
    assert_eq!(client.pick(&ticket, 1, true).status, 409);
    client.pick(&ticket, 0, false).ok();
    assert_eq!(client.pick(&ticket, 0, true).status, 409, "overwritten");
    client.pick(&ticket, 1, true).ok();
    assert_eq!(screen.until("answer")["output"], json!([0]));
}

#[test]
fn an_abandoned_game_resets_by_itself() {
    let (_server, client) = Server::start("idle_seconds = 1");
    let mut screen = client.watch();
    let ticket = client.begin(0, 2);
    assert_eq!(screen.until("idle"), screen.first);
    assert_eq!(client.pick(&ticket, 0, true).status, 403);
}

#[test]
fn other_hosts_and_origins_are_refused() {
    let (_server, client) = Server::start("hosts = ['stand.example']");
    assert!(client.0.ip().is_loopback());
    for (header, status) in [
        (("host", "other.example"), 403),
        (("origin", "http://other.example"), 403),
        (("origin", "http://127.0.0.1:1"), 403),
        (("origin", "null"), 403),
        (("sec-fetch-site", "cross-site"), 403),
        (("content-type", "text/plain"), 400),
    ] {
        let reply = client.request("POST /api/visit", &[header], ORDER);
        assert_eq!(reply.status, status, "{header:?}");
    }
    for line in ["GET /", "GET /api/events"] {
        let reply = client.request(line, &[("host", "other.example")], "");
        assert_eq!(reply.status, 403);
    }
    assert_eq!(client.watch().first["phase"], "idle");
    let ours = [
        ("host", "stand.example:80"),
        ("origin", "http://stand.example:80"),
    ];
    client.request("POST /api/visit", &ours, ORDER).ok();
    let page = client.get("/");
    assert!(page.head.contains("default-src 'none'") && !page.head.contains("access-control"));
}

#[test]
fn bad_requests_are_refused_and_change_nothing() {
    let (_server, client) = Server::start("");
    for body in ["", "{", "[]", r#"{"question": -1}"#, &"[".repeat(60_000)] {
        assert_eq!(client.request("POST /api/visit", &[], body).status, 400);
    }
    for [question, protocol, players] in [[9, 0, 2], [0, 9, 2], [0, 0, 1], [0, 0, 99], [0, 1, 3]] {
        let order = json!({"question": question, "protocol": protocol, "players": players});
        assert_eq!(client.post("visit", order).status, 404);
    }
    let long = json!({"text": "#".repeat(66_000)});
    assert_eq!(client.post("workbench/check", long).status, 413);
    assert_eq!(client.get("/../exhibit.toml").status, 404);
    assert_eq!(client.watch().first["phase"], "idle");
}

#[test]
fn staff_need_the_pin_and_have_five_tries() {
    let (_server, client) = Server::start("");
    let upkeep = ["empty", "log", "clock", "shut-down"];
    for action in ["report", "stop", "recover", "confirm", "drill"]
        .iter()
        .chain(&upkeep)
    {
        let line = format!("POST /api/staff/{action}");
        for headers in [&[][..], &[("authorization", "Bearer 0")]] {
            assert_eq!(client.request(&line, headers, "{}").status, 401);
        }
    }
    assert_eq!(client.staff("report", json!({})).ok()["phase"], "idle");
    for action in upkeep {
        let reply = client.staff(action, json!({"time": "2031-05-04T10:30"}));
        assert_eq!(reply.status, 404, "this is no stand, and has no deck");
    }
    let statuses = ["0000", "", "", "1234", "4321", "58204", "5820470", PIN]
        .map(|pin| client.post("staff/sign-in", json!({"pin": pin})).status);
    assert_eq!(statuses, [401, 401, 401, 401, 401, 401, 429, 429]);
}

#[test]
fn without_a_pin_each_start_draws_its_own() {
    let pins = [(); 3].map(|()| {
        let mut bare = command("max_players = 2");
        bare.0.env_remove("CROUPIER_PIN");
        let (mut server, client) = Server::launch(bare, IN_REAL_TIME);
        let pin = server.last_word();
        client.post("staff/sign-in", json!({"pin": pin})).ok();
        pin
    });
    assert!(BTreeSet::from(pins).len() > 1);
}

#[test]
fn a_jam_is_counted_and_recovered_from() {
    let (_server, client) = Server::start("");
    let mut screen = client.watch();
    client.staff("drill", json!({"drill": "jam"})).ok();
    client.play(0, &[true, false]);
    assert_eq!(screen.until("fault")["visit"], Value::Null);
    assert_eq!(client.request("POST /api/visit", &[], ORDER).status, 409);
    assert_eq!(client.staff("report", json!({})).ok()["tally"]["jams"], 1);
    client.staff("recover", json!({})).ok();
    screen.until("idle");
    client.play(0, &[true, true]);
    assert_eq!(screen.until("answer")["output"], json!([1]));
}

#[test]
fn staff_confirm_an_unsure_card() {
    let (_server, client) = Server::start("");
    let mut screen = client.watch();
    assert_eq!(client.staff("confirm", json!({"suit": "H"})).status, 409);
    client.staff("drill", json!({"drill": "unsure"})).ok();
    client.play(0, &[true, true]);
    screen.prompt("confirm");
    assert_eq!(client.staff("confirm", json!({"suit": "S"})).status, 400);
    let window = &client.staff("report", json!({})).ok()["unsure"]["window"];
    client.staff("confirm", json!({"suit": window})).ok();
    assert_eq!(screen.until("answer")["output"], json!([1]));
}

#[test]
fn staff_can_stop_a_run_and_visitors_cannot() {
    let (_server, client) = Server::launch(command("max_players = 2"), IN_REAL_TIME);
    let mut screen = client.watch();
    let ticket = client.play(0, &[true, true]);
    screen.through(|snapshot| snapshot["step"].is_object());
    assert_eq!(client.leave(&ticket).status, 409);
    client.staff("stop", json!({})).ok();
    let snapshots = screen.through(|snapshot| snapshot["phase"] == "fault");
    assert!(
        snapshots
            .iter()
            .all(|snapshot| snapshot["output"].is_null())
    );
    let report = client.staff("report", json!({})).ok();
    assert_eq!(report["trouble"]["code"], "stopped");
}

#[test]
fn heavy_proofs_are_refused_one_at_a_time_while_games_go_on() {
    let (_server, client) = Server::start("");
    let (turned_away, mut screen) = (AtomicBool::new(false), client.watch());
    let pester = || {
        let mut verdicts = Vec::new();
        while !turned_away.load(Ordering::Relaxed) {
            assert!(verdicts.len() < 1000, "two proofs ran at once");
            let reply = client.post("workbench/check", heavy());
            match reply.status {
                429 => turned_away.store(true, Ordering::Relaxed),
                _ => verdicts.push(reply.ok()),
            }
        }
        verdicts
    };
    let verdicts = thread::scope(|scope| {
        let pests = [scope.spawn(pester), scope.spawn(pester)];
        client.play(0, &[true, true]);
        assert_eq!(screen.until("answer")["output"], json!([1]));
        pests.map(|pest| pest.join().unwrap()).concat()
    });
    assert!(verdicts[0]["too_big"].is_string());
}

#[test]
fn the_workbench_ends_an_endless_run_and_can_be_switched_off() {
    let endless = "name: x\ncards: a\ncomputes: a\nagain: (perm, (1 2))\n(perm, (1 2))\ngoto again";
    let draft = json!({"text": endless, "inputs": [true]});
    let (_server, client) = Server::start("");
    let judgement = client.post("workbench/check", draft.clone()).ok();
    assert_eq!(judgement["verdict"]["terminates"], false);
    assert_eq!(client.post("workbench/run", draft.clone()).status, 422);
    assert_eq!(
        client
            .post("workbench/run", json!({"text": endless}))
            .status,
        400
    );
    let (_server, client) = Server::start("workbench = false");
    assert_eq!(client.post("workbench/check", draft).status, 404);
}

#[test]
fn the_workbench_judges_tidies_and_runs_every_built_in() {
    let (_server, client) = Server::start("");
    let mut kinds = BTreeSet::new();
    for entry in catalogue() {
        let protocol = builtin(entry.id).unwrap();
        let tidied = client
            .post("workbench/format", json!({"text": entry.source}))
            .ok();
        let inputs = vec![true; protocol.inputs().len()];
        let draft = json!({"text": tidied["text"], "inputs": inputs});
        let judgement = client.post("workbench/check", draft.clone()).ok();
        assert_eq!(judgement["verdict"]["secure"], true, "{}", entry.id);
        assert_eq!(judgement["warnings"], json!([]));
        let frames = client.post("workbench/run", draft).ok()["frames"].take();
        let frames = frames.as_array().unwrap();
        let output = Vec::from_iter(protocol.compute(&inputs).into_iter().map(u8::from));
        assert_eq!(frames.last().unwrap()["scene"]["output"], json!(output));
        kinds.extend(
            frames
                .iter()
                .map(|frame| frame["scene"]["step"]["kind"].to_string()),
        );
    }
    let words = client.get("/strings/en.json").ok();
    for kind in kinds {
        let why = format!("step.{}.why", kind.trim_matches('"'));
        assert!(words[&why].is_string(), "{why}");
    }
}

#[test]
fn the_workbench_caps_its_pictures() {
    let (_server, client) = Server::start("");
    let staring = "name: x\ncards: a D S\ncomputes: a\nagain: (turn, {3, 4})\ngoto again";
    let refusal = client.post("workbench/run", json!({"text": staring, "inputs": [true]}));
    let detail = refusal.json()["detail"].to_string();
    let moves = detail.split(' ').find_map(|word| word.parse::<u32>().ok());
    assert!(moves.unwrap() < 200, "{detail}");

    let wide = "name: x\ncards: a b c d e f g\ncomputes: a\n(result, 1, 2)";
    let judgement = client.post("workbench/check", json!({"text": wide})).ok();
    assert_eq!(judgement["verdict"]["correct"], true);
    assert_eq!(judgement["tree"], Value::Null);
}

#[test]
fn settings_that_cannot_work_are_refused_at_the_start() {
    for (settings, complaint) in [
        ("colour = 'red'", "line 1: unknown field `colour`"),
        ("[[protocol]]\nuse = 'five-crad'", "did you mean five-card?"),
        ("[[protocol]]\nuse = 'mizuki-sone-copy'", "it computes a, a"),
        ("[[protocol]]\nuse = 'standard-deck-and'", "numbered cards"),
        (
            "[[protocol]]\nuse = 'mixed-encoding-and'",
            "its players lay others",
        ),
        ("[[protocol]]\nuse = 'restarting-or'", "it may start over"),
        ("[[protocol]]\nuse = 'leaky.cards'", "unsound"),
        (
            "max_players = 2\n[[question]]\ntext = 'Tea?'\nrule = 'xor'",
            "question 1",
        ),
    ] {
        let (mut command, folder) = command(settings);
        let leaky = include_str!("../host/exhibit/leaky.cards");
        fs::write(folder.path().join("leaky.cards"), leaky).unwrap();
        let output = command.arg("--check").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{said}");
        assert!(said.contains(complaint) && said.contains("help:"), "{said}");
    }
}

/// `--machine`, against `croupier simulate`.
#[cfg(unix)]
mod over_a_serial_line {
    use nix::sys::signal::Signal;

    use super::*;
    use crate::served::{self, Served};

    fn kiosk(machine: &Served) -> (Server, Client) {
        let settings = command("max_players = 2\n[[protocol]]\nuse = 'five-card-trick'");
        let file = machine.machine_file();
        Server::launch(settings, ["--machine", file.to_str().unwrap()])
    }

    fn machine() -> Served {
        Served::start(&["--hands", "five-card-trick 1,1"])
    }

    #[test]
    fn a_pulled_cable_is_recovered_from_and_a_whole_game_follows() {
        let mut machine = machine();
        let (_server, client) = kiosk(&machine);
        let mut screen = client.watch();
        machine.tell("fault cable at visit 3");
        client.begin(0, 2);
        screen.until("fault");
        let report = client.staff("report", json!({})).ok();
        assert_eq!(report["trouble"]["code"], "electronics");
        machine.tell("repair");
        machine.wait_until("port there");
        client.staff("recover", json!({})).ok();
        screen.until("idle");

        client.begin(0, 2);
        let done = |snapshot: &Value| snapshot["phase"] == "answer" && snapshot["prompt"].is_null();
        let snapshots = screen.through(done);
        assert_eq!(snapshots.last().unwrap()["output"], json!([1]));
        let asked = snapshots
            .iter()
            .filter_map(|snapshot| snapshot["prompt"]["kind"].as_str());
        let helpers_first = Vec::from_iter(asked.skip_while(|&kind| kind == "load_helper"));
        assert_eq!(helpers_first, ["load_player", "load_player"]);
        screen.prompt("unload");
        screen.through(done);
        assert!(machine.peek().contains("[............]"));
    }

    #[test]
    fn a_stand_opens_without_its_machine_and_finds_it_later() {
        let mut machine = machine();
        machine.tell("fault cable");
        machine.wait_until("port gone");
        let (mut command, folder) = command("max_players = 2");
        command.env("CROUPIER_STAND", folder.path());
        let file = machine.machine_file();
        let (_server, client) =
            Server::launch((command, folder), ["--machine", file.to_str().unwrap()]);
        let mut screen = client.watch();
        assert_eq!(screen.first["phase"], "fault");
        let report = client.staff("report", json!({})).ok();
        assert_eq!(report["trouble"]["code"], "electronics");
        assert_eq!(report["dated"], false);
        machine.tell("repair");
        screen.until("idle");
        assert!(client.get("/api/exhibit").ok()["protocols"][0]["sizes"][0]["seconds"].is_f64());
    }

    #[test]
    fn a_kiosk_closed_with_cards_inside_opens_stopped() {
        // With no hands but these, the game cannot end before the signal comes.
        let mut machine = Served::start(&[]);
        let (mut server, client) = kiosk(&machine);
        let mut screen = client.watch();
        client.begin(0, 2);
        screen.prompt("load_helper");
        machine.tell("load C");
        screen.through(|snapshot| snapshot["prompt"]["suit"] == "H");
        served::signal(&server.child, Signal::SIGTERM);
        assert!(server.child.wait().unwrap().success());
        machine.wait_until("servos released");

        let (_server, client) = kiosk(&machine);
        let report = client.staff("report", json!({})).ok();
        assert_eq!(report["trouble"]["code"], "unfinished");
        assert_eq!(client.request("POST /api/visit", &[], ORDER).status, 409);
    }
}
