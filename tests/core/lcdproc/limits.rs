use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Rig;
use support::lcdproc::limits;

/// How many of the lines for 0, 1, 2… are taken before the first refusal.
fn taken(rig: &mut Rig, line: impl Fn(usize) -> String) -> usize {
    let count = (0..5000).position(|index| rig.say(&line(index)).contains("huh?")).unwrap();
    assert_eq!(rig.say("noop"), "noop complete\n");
    count
}

#[test]
fn past_each_limit_comes_a_refusal_and_the_connection_lives_on() {
    let rig = &mut Rig::new(20, 4);
    assert_eq!(taken(rig, |n| format!("screen_add {n}")), limits::SCREENS);
    assert_eq!(taken(rig, |n| format!("widget_add {} {n} string", n % 9)), limits::WIDGETS);
    assert_eq!(taken(rig, |n| format!("client_add_key k{n}")), limits::KEYS);
    assert_eq!(taken(rig, |n| format!("menu_add_item {{}} {n} action")), limits::MENU_ITEMS);

    rig.another();
    rig.tell("screen_add s\nwidget_add s 0 frame\nmenu_add_item {} 0 menu");
    assert_eq!(taken(rig, |n| format!("widget_add s {} frame -in {n}", n + 1)), limits::DEPTH);
    assert_eq!(taken(rig, |n| format!("menu_add_item {n} {} menu", n + 1)) + 1, limits::DEPTH);
    let text = "x".repeat(8000);
    let long = |n| format!("widget_add s t{n} title\nwidget_set s t{n} {text}");
    assert_eq!(taken(rig, long), limits::TEXT / text.len());
    assert_eq!(std::iter::from_fn(|| rig.server.connect()).count() + 2, limits::CLIENTS);
}

#[test]
fn a_line_that_is_too_long_gets_one_refusal_and_none_of_it_is_obeyed() {
    let mut rig = Rig::new(20, 4);
    let line = |length: usize| format!("{:>length$}", "noop");
    assert_eq!(rig.say(&line(limits::LINE)), "noop complete\n");
    line(limits::LINE * 3)
        .as_bytes()
        .chunks(1000)
        .for_each(|piece| rig.server.receive(rig.client, piece));
    assert_eq!(
        rig.say("\nnoop"),
        "huh? a line takes up to 8192 bytes; shorten it\nnoop complete\n"
    );
}

#[test]
fn unread_replies_are_dropped_whole() {
    let replies = Rig::new(20, 4).say(&"noop\n".repeat(10_000));
    assert!((limits::BACKLOG - 20..=limits::BACKLOG).contains(&replies.len()));
    assert!(replies.lines().all(|line| line == "noop complete"));
}

#[test]
fn a_client_gets_its_names_back_in_its_own_encoding() {
    let mut rig = Rig::new(20, 4);
    rig.server.receive(rig.client, b"SCREEN_ADD caf\xe9\x80\r\n\0");
    assert_eq!(rig.server.replies(rig.client), b"success\nlisten caf\xe9\x80\n");
}

/// A form of a command, in which `#` is a number, `@` an id and `$` a text.
const FORMS: &[&str] = &[
    "screen_add @",
    "screen_set s -hgt # -duration # -cursor on -cursor_x #",
    "screen_set @ -timeout #",
    "widget_add s @ frame -in @",
    "widget_add s @ scroller -in @",
    "widget_add s @ title -in @",
    "widget_add s @ pbar -in @",
    "widget_add s @ vbar",
    "widget_add s @ num -in @",
    "widget_del s @",
    "widget_set s @ $",
    "widget_set s @ # #",
    "widget_set s @ # # #",
    "widget_set s @ # # # # $ $",
    "widget_set s @ # # # # v # $",
    "widget_set s @ # # # # m # $",
    "widget_set s @ # # # # # # h #",
    "widget_set s f # # # # # # v #",
    "menu_add_item @ @ menu $ -prev @",
    "menu_add_item {} @ ring $ -value # -strings $ -next @",
    "menu_add_item {} @ ip $ -value $",
    "menu_add_item {} @ slider $ -minvalue # -maxvalue # -stepsize # -mintext $",
    "menu_add_item {} @ numeric $ -minvalue # -value #",
    "menu_add_item {} @ alpha $ -maxlength # -value $",
    "menu_set_item {} @ -is_hidden true",
    "menu_goto @",
    "menu_goto @ @",
    "menu_del_item {} @",
    "menu_set_main @",
];

fn line() -> impl Strategy<Value = String> {
    let numbers = ["0", "1", "1", "2", "3", "4", "19", "-1", "2147483647", "-9e99"];
    let texts = ["{}", "x", "{a rather long text, too long to fit}", "\"é\\t\\n\x1b[H\"", "さくら"];
    (select(FORMS), prop::collection::vec(0..100usize, 10)).prop_map(move |(form, dice)| {
        let word = |(word, die): (&'static str, usize)| match word {
            "#" => numbers[die % numbers.len()],
            "@" => ["a", "b", "f", "f", "{}"][die % 5],
            "$" => texts[die % texts.len()],
            _ => word,
        };
        form.split(' ').zip(dice.into_iter().cycle()).map(word).collect::<Vec<_>>().join(" ")
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_input_cut_anywhere_gives_the_same_well_formed_view(
        (columns, rows) in select(&[(1, 1), (8, 2), (20, 4)][..]),
        steps in prop::collection::vec(
            (line(), 1..9usize, select(&["up", "down", "left", "right", "enter", "escape"][..])),
            0..80,
        ),
    ) {
        let [mut whole, mut cut] = [(); 2].map(|()| Rig::new(columns, rows));
        for rig in [&mut whole, &mut cut] {
            rig.tell("screen_add s\nwidget_add s f frame\nwidget_set s f 1 1 20 4 30 9 v 1");
        }
        for (line, size, key) in steps {
            line.as_bytes().chunks(size).for_each(|piece| cut.server.receive(cut.client, piece));
            prop_assert_eq!(whole.say(&line), cut.say(""));
            for rig in [&mut whole, &mut cut] {
                let view = rig.server.view();
                prop_assert!(view.rows.len() == rows && view.rows.iter().all(|row| row.len() == columns));
                prop_assert!(!view.rows.concat().into_iter().any(|cell| cell.character.is_control()));
                prop_assert!(view.cursor.is_none_or(|at| (1..=columns).contains(&at.column) && (1..=rows).contains(&at.row)));
                prop_assert!(view.deadline.is_none_or(|due| due > rig.now));
                rig.press(key);
                rig.pass(size as u32);
            }
            prop_assert_eq!(whole.rows(), cut.rows());
        }
    }
}
