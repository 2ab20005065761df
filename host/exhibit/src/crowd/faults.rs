//! What has stopped the kiosk or misled its visitors, one thing at a time.

use croupier_simulator::{Face, Mishap, When};
use rand::SeedableRng;
use rand::rngs::StdRng;
use serde_json::{Value, json};

use super::floor::{self, Floor, JOURNAL};
use super::visitors::{Group, Record, begin, help, pair, tidy};
use crate::snapshot::{Count, DeckWork, Notice, Phase, Prompt, Reason, Setup, Snapshot};

const FIVE_CARD: &str = "max_players = 2\n[[protocol]]\nuse = 'five-card'";
const TWO: Setup = Setup {
    question: 0,
    protocol: 0,
    players: 2,
};

/// Whatever `people` do, it shows no secret, and the next visitors get their answer unaided.
fn survives(settings: &str, people: impl AsyncFnOnce(&Floor) + 'static) {
    floor::open(&format!("{settings}\n{FIVE_CARD}"), 3, async |floor| {
        tidy(floor).await;
        people(floor).await;
        let (mut rng, mut record) = (StdRng::seed_from_u64(3), Record::default());
        Group::careful(floor, &mut rng, &mut record, TWO)
            .play()
            .await;
        assert_eq!((record.right_answers, record.calls_for_staff), (1, 0));
        assert_eq!(floor.witness.borrow().leaks, 0);
    });
}

async fn asked(floor: &Floor) -> Snapshot {
    floor.sleep(2.0).await;
    floor.until(|snapshot| snapshot.prompt.is_some()).await
}

/// Loads the helpers, and returns at the first player's turn.
async fn begin_by_hand(floor: &Floor) -> String {
    let (_, ticket) = begin(floor, TWO).unwrap();
    asked(floor).await;
    help(floor).await;
    assert_eq!(
        asked(floor).await.prompt,
        Some(Prompt::LoadPlayer { player: 0 })
    );
    ticket
}

/// Returns in mid-run.
async fn start_run(floor: &Floor) {
    if floor.kiosk.deck.is_some() {
        let (_, ticket) = begin(floor, TWO).unwrap();
        for player in 0..2 {
            floor.kiosk.coordinator.pick(&ticket, player, true).unwrap();
        }
    } else {
        begin_by_hand(floor).await;
        floor.put_in(&pair(true), true).await;
        asked(floor).await;
        floor.put_in(&pair(true), true).await;
    }
    let under_way =
        |snapshot: &Snapshot| snapshot.progress.is_some_and(|so_far| so_far.share > 0.2);
    floor.until(under_way).await;
}

fn status(floor: &Floor) -> Value {
    json!(floor.kiosk.coordinator.status())
}

#[test]
fn a_pair_in_place_of_the_helpers_is_never_shown_as_it_went_in() {
    survives("check_pairs = false", async |floor| {
        let (_, ticket) = begin(floor, TWO).unwrap();
        asked(floor).await;
        floor.put_in(&pair(true), true).await;
        let back = asked(floor).await;
        assert_eq!(
            (back.prompt, back.reason),
            (Some(Prompt::Unload), Some(Reason::TooMany))
        );
        floor.take_out().await;
        let again = asked(floor).await;
        assert!(matches!(again.prompt, Some(Prompt::LoadHelper { .. })));
        assert_eq!(
            (again.reason, floor.cards_inside()),
            (Some(Reason::TooMany), 0)
        );
        assert_eq!(floor.witness.borrow().seen_mixed, 1);
        floor.kiosk.coordinator.leave(&ticket).unwrap();
    });
    survives("", async |floor| {
        let (_, ticket) = begin(floor, TWO).unwrap();
        asked(floor).await;
        floor.put_in(&pair(true), true).await;
        assert_eq!(asked(floor).await.count, Some(Count { done: 2, total: 6 }));
        assert_eq!(floor.witness.borrow().seen_mixed, 1);
        floor.kiosk.coordinator.leave(&ticket).unwrap();
    });
}

#[test]
fn an_early_hatch_and_empty_lifts_only_hold_the_game_up() {
    survives("", async |floor| {
        let (id, ticket) = begin(floor, TWO).unwrap();
        floor.sleep(1.0).await;
        floor.simulator.set_cover_closed(false);
        floor
            .until(|snapshot| snapshot.prompt == Some(Prompt::Close))
            .await;
        floor.sleep(5.0).await;
        assert!(!floor.simulator.energised());
        floor.simulator.set_cover_closed(true);
        asked(floor).await;
        for _ in 0..12 {
            floor.put_in(&[], false).await;
            assert_eq!(asked(floor).await.reason, Some(Reason::NothingPutIn));
        }
        floor.put_in(&[Face::Hearts, Face::Clubs], false).await;
        floor.sleep(0.4).await;
        floor.lift_hatch(1.0).await;
        let own_turn =
            |snapshot: &Snapshot| matches!(snapshot.prompt, Some(Prompt::LoadPlayer { .. }));
        assert_eq!(floor.until(own_turn).await.game.unwrap().id, id);
        floor.kiosk.coordinator.leave(&ticket).unwrap();
    });
}

#[test]
fn a_hatch_opened_in_mid_run_voids_it_and_needs_no_staff() {
    for settings in ["deck = 'hand'", "deck = 'resident'"] {
        survives(settings, async |floor| {
            start_run(floor).await;
            floor.simulator.set_cover_closed(false);
            floor
                .until(|snapshot| snapshot.prompt == Some(Prompt::Close))
                .await;
            floor.simulator.set_cover_closed(true);
            floor.until(|snapshot| !snapshot.hatch_open).await;
            tidy(floor).await;
            assert_eq!(status(floor)["trouble"]["code"], "exposed");
        });
    }
}

#[test]
fn a_pair_of_one_suit_gets_no_answer_and_is_named() {
    survives("", async |floor| {
        begin_by_hand(floor).await;
        floor.put_in(&pair(true), true).await;
        asked(floor).await;
        floor.put_in(&[Face::Clubs; 2], true).await;
        let end = floor
            .until(|snapshot| snapshot.notice == Some(Notice::Void))
            .await;
        assert_eq!(
            (end.reason, end.output),
            (Some(Reason::BadPair { player: 1 }), None)
        );
    });
}

#[test]
fn any_activity_counts_and_a_whole_countdown_comes_first() {
    survives("", async |floor| {
        let ticket = begin_by_hand(floor).await;
        floor.sleep(40.0).await;
        floor.simulator.set_cover_closed(false);
        floor.sleep(40.0).await;
        assert_eq!(floor.snapshot().countdown, None, "the hatch is activity");
        floor.until(|snapshot| snapshot.countdown == Some(3)).await;
        floor.kiosk.coordinator.stay(&ticket).unwrap();
        let touched = floor.seconds();
        let warned = floor.until(|snapshot| snapshot.countdown.is_some()).await;
        assert_eq!(warned.countdown, Some(15));
        floor.until(|snapshot| snapshot.game.is_none()).await;
        assert_eq!((floor.seconds() - touched).round(), 60.0);
    });
}

#[test]
fn a_screen_that_has_gone_holds_nobody_up_for_long() {
    survives("deck = 'resident'", async |floor| {
        start_run(floor).await;
        floor
            .until(|snapshot| snapshot.phase == Phase::Answer)
            .await;
        assert!(
            begin(floor, TWO).is_some(),
            "an answer does not hold the machine"
        );
        floor.sleep(30.0).await;
        assert!(begin(floor, TWO).is_none());
        let asked_at = floor.seconds();
        floor.until(|snapshot| snapshot.phase == Phase::Idle).await;
        assert_eq!((floor.seconds() - asked_at).round(), 15.0);
    });
}

#[test]
fn an_idle_machine_is_never_called_ready_when_it_is_not() {
    for deck in ["hand", "resident"] {
        survives(&format!("{JOURNAL}deck = '{deck}'"), async |floor| {
            floor.simulator.set_stop_pressed(true);
            floor.sleep(1.0).await;
            assert_eq!(status(floor)["phase"], "fault");
            assert_eq!(status(floor)["trouble"]["code"], "stop_button");
            assert!(begin(floor, TWO).is_none());
            floor.simulator.set_stop_pressed(false);
            tidy(floor).await;

            floor.cable_is_out.set(true);
            floor.sleep(10.0).await;
            assert_eq!(status(floor)["phase"], "fault");
            assert_eq!(status(floor)["trouble"]["code"], "electronics");
            floor.cable_is_out.set(false);
            tidy(floor).await;

            floor.simulator.set_cover_closed(false);
            floor.sleep(1.0).await;
            assert_eq!(status(floor)["hatch_open"], true);
        });
    }
}

#[test]
fn a_resident_deck_is_found_again_after_the_button_the_cable_and_a_power_cut() {
    survives(&format!("{JOURNAL}deck = 'resident'"), async |floor| {
        for mishap in [Some(Mishap::StopPressed), Some(Mishap::PowerCut), None] {
            start_run(floor).await;
            match mishap {
                Some(mishap) => floor.simulator.inject(mishap),
                None => floor.cable_is_out.set(true),
            }
            floor.until(|snapshot| snapshot.phase == Phase::Fault).await;
            floor.sleep(30.0).await;
            floor.simulator.repair();
            floor.cable_is_out.set(false);
            floor
                .until(|snapshot| snapshot.phase == Phase::Recovering)
                .await;
            floor.until(|snapshot| snapshot.phase == Phase::Idle).await;
        }
        assert!(floor.witness.borrow().seen_mixed >= 3);
    });
}

#[test]
fn staff_are_needed_only_to_free_a_card() {
    survives("deck = 'resident'", async |floor| {
        let jam = async || {
            start_run(floor).await;
            floor.simulator.schedule(When::Descent(2), Mishap::Jam(0.5));
            floor
                .until(|snapshot| snapshot.deck == Some(DeckWork::Finding))
                .await;
        };
        jam().await;
        floor.simulator.repair();
        let settled = |snapshot: &Snapshot| matches!(snapshot.phase, Phase::Idle | Phase::Fault);
        assert_eq!(
            floor.until(settled).await.phase,
            Phase::Idle,
            "it came loose by itself"
        );

        jam().await;
        assert_eq!(floor.until(settled).await.phase, Phase::Fault);
        floor.sleep(200.0).await;
        floor.until(|snapshot| snapshot.phase == Phase::Fault).await;
        floor.simulator.set_cover_closed(false);
        floor.sleep(30.0).await;
        floor.simulator.repair();
        let freed = floor.seconds();
        floor
            .until(|snapshot| snapshot.phase == Phase::Recovering)
            .await;
        assert!(floor.seconds() - freed < 10.0);
        floor.until(|snapshot| snapshot.phase == Phase::Idle).await;
        assert_eq!(floor.kiosk.tally().on(&floor.kiosk.date()).jams, 2);
    });
}

#[test]
fn what_staff_have_stopped_stays_stopped() {
    survives("deck = 'resident'", async |floor| {
        let coordinator = &floor.kiosk.coordinator;
        for laying in [false, true] {
            start_run(floor).await;
            floor
                .until(|snapshot| !laying || snapshot.deck.is_some())
                .await;
            coordinator.stop();
            floor.until(|snapshot| snapshot.phase == Phase::Fault).await;
            let descents = floor.simulator.descents();
            floor.sleep(1000.0).await;
            assert_eq!(floor.simulator.descents(), descents);
            coordinator.recover().unwrap();
            tidy(floor).await;
        }
        coordinator.empty().unwrap();
        while floor.snapshot().phase != Phase::Fault {
            help(floor).await;
            floor.sleep(1.0).await;
        }
        floor.sleep(1000.0).await;
        assert_eq!((floor.cards_inside(), floor.snapshot().prompt), (0, None));
        coordinator.recover().unwrap();
        tidy(floor).await;
    });
}
