use super::Rig;

fn showing(kind: &str, values: &str) -> Rig {
    let mut rig = Rig::new(12, 2);
    rig.tell(&format!("screen_add s\nwidget_add s w {kind}\nwidget_set s w {values}"));
    rig
}

fn two_screens() -> Rig {
    let mut rig = showing("string", "1 1 first");
    rig.tell(
        "screen_add t\nscreen_set t -duration 8\nwidget_add t w string\nwidget_set t w 1 1 second",
    );
    rig
}

#[test]
fn what_stands_still_or_is_out_of_sight_needs_no_wake_up() {
    for (kind, values) in [
        ("title", "Title"),
        ("scroller", "1 1 5 1 m 1 short"),
        ("scroller", "1 1 2 1 h 0 stopped"),
        ("scroller", "1 3 2 3 h 1 below"),
        ("frame", "1 1 12 2 12 2 v 1"),
    ] {
        assert_eq!(showing(kind, values).server.view().deadline, None, "{kind} {values}");
    }
}

#[test]
fn a_long_title_rests_at_each_end() {
    let film = showing("title", "abcdefgh").film(4);
    assert_eq!(film, ["15 ██ bcdefg ██", "1 ██ cdefgh ██", "15 ██ bcdefg ██", "1 ██ abcdef ██"]);
}

#[test]
fn a_speed_is_ticks_for_a_step_or_steps_in_a_tick() {
    let film = showing("scroller", "1 1 3 1 h 2 abcd").film(4);
    assert_eq!(film, ["2 bcd", "2 bcd", "2 abc", "2 abc"]);
    let film = showing("scroller", "1 1 4 1 m -2 abcdef").film(4);
    assert_eq!(film, ["1 cdef", "1 ef", "1   ab", "1 abcd"]);
}

#[test]
fn new_text_starts_at_its_beginning_and_the_same_text_scrolls_on() {
    for motion in ["h", "m"] {
        let set = |text| format!("widget_set s w 1 1 3 1 {motion} 2 {text}");
        let mut rig = showing("scroller", &format!("1 1 3 1 {motion} 2 abcdefgh"));
        rig.pass(5);
        rig.tell(&set("abcdefgh"));
        assert_eq!(rig.rows()[0], "cde");
        rig.tell(&set("ABCDEFGH"));
        assert_eq!(rig.rows()[0], "ABC");
        assert_eq!(rig.film(2), ["2 BCD", "2 CDE"]);
        // The next turn starts it again.
        rig.tell("screen_set s -priority hidden\nscreen_set s -priority info");
        assert_eq!(rig.film(1), ["2 BCD"]);
    }
}

#[test]
fn a_clock_in_a_marquee_does_not_start_it_again() {
    let mut rig = showing("scroller", "1 1 3 1 m 1 {0:59 Song}");
    rig.pass(5);
    rig.tell("widget_set s w 1 1 3 1 m 1 {1:00 Song}");
    assert_eq!(rig.rows()[0], "Son");
}

#[test]
fn frames_nest_clip_and_scroll_sideways() {
    let mut rig = showing("frame", "2 1 5 1 5 1 h 4");
    rig.tell("widget_add s f frame -in w\nwidget_set s f 2 1 9 2 8 2 v 0");
    rig.tell("widget_add s t scroller -in f\nwidget_set s t 1 1 6 2 v 1 abcdefghijkl");
    assert_eq!(rig.rows(), ["  abc", ""]);
    assert_eq!(rig.film(2), ["4  abcd", "4   abc"]);
}

#[test]
fn a_tall_screen_scrolls_through_in_its_turn() {
    let mut rig = showing("string", "1 2 middle");
    rig.tell("screen_set s -hgt 3");
    assert_eq!(rig.film(2), ["16 middle", "16 "]);
}

#[test]
fn equals_take_turns_unless_they_are_alerts_or_the_user_holds_one() {
    let mut rig = two_screens();
    assert_eq!(rig.film(2), ["32 second", "8 first"]);
    assert_eq!(rig.heard(), "ignore s\nlisten t\nignore t\nlisten s\n");
    rig.press("enter");
    assert_eq!(rig.rows(), ["first", "        Hold"]);
    assert_eq!(rig.film(1), ["8 first"]);
    assert_eq!(rig.server.view().deadline, None);
    rig.press("enter");
    assert_eq!(rig.film(2), ["8 first", "24 second"]);
    rig.tell("screen_set t -priority alert\nscreen_set s -priority alert");
    assert_eq!(rig.server.view().deadline, None);
}

#[test]
fn time_stands_while_the_display_shows_something_else() {
    let mut rig = two_screens();
    rig.tell("screen_set s -timeout 40");
    rig.pass(30);
    rig.server.set_visible(false);
    assert_eq!(rig.server.view().deadline, None);
    rig.pass(1000);
    rig.server.set_visible(true);
    assert_eq!(rig.film(3), ["2 second", "8 first", "8 second"]);
    assert!(rig.say("screen_del s").contains("huh?"));
}

#[test]
fn a_screens_backlight_beats_its_clients() {
    let mut rig = showing("string", "1 1 x");
    let mut light = |line| {
        rig.tell(line);
        rig.server.view().backlight
    };
    assert_eq!(light("noop"), None);
    assert_eq!(light("backlight toggle"), Some(false));
    assert_eq!(light("screen_set s -backlight on"), Some(true));
    assert_eq!(light("screen_set s -backlight open"), Some(false));
    assert_eq!(light("backlight flash"), Some(true));
    rig.film(1);
    assert_eq!(rig.server.view().backlight, Some(false));
}

#[test]
fn an_exclusive_key_has_one_owner_until_that_goes() {
    let mut rig = Rig::new(20, 4);
    assert!(!rig.server.wants_keys());
    rig.tell("client_add_key -exclusively Up\nclient_add_key Down");
    let first = rig.another();
    for (line, refusals) in [("UP", 1), ("exclusively Down Left", 1), ("-shared Down", 0)] {
        let replies = rig.say(&format!("client_add_key {line}"));
        assert!(replies.ends_with("success\n") && replies.matches("huh?").count() == refusals);
    }
    assert_eq!(rig.press("up down left"), ["key Left"]);
    assert_eq!(rig.server.replies(first), b"key Up\n");
    rig.server.disconnect(first);
    rig.tell("client_add_key -exclusively Up\nclient_del_key Left");
    assert_eq!(rig.press("up left"), ["key Up"]);
}
