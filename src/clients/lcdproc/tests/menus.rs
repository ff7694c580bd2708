use super::Talk;

/// With the item `i` open.
fn editing(columns: usize, rows: usize, item: &str) -> Talk {
    let mut talk = Talk::new(columns, rows);
    talk.tell(&format!("menu_add_item {{}} i {item}\nmenu_goto i"));
    talk
}

#[test]
fn escape_lists_the_clients_with_menus_and_a_client_takes_its_menu_along() {
    let mut talk = Talk::new(16, 2);
    assert!(talk.press("escape").is_empty() && !talk.server.menu.is_open());
    talk.tell("client_set name One\nmenu_add_item {} a action A");
    let first = talk.another();
    talk.tell("client_set name Two\nmenu_add_item {} c checkbox text Check value on");
    talk.press("escape");
    assert_eq!(talk.rows(), ["██ Menu ████████", ">One >         ↓"]);
    assert_eq!(talk.press("down enter"), ["enter _client_menu_"]);
    assert_eq!(talk.rows(), ["██ Two █████████", ">Check        ☑"]);
    talk.press("escape");
    assert_eq!(talk.rows(), [" One >         ↑", ">Two >"]);
    talk.press("up enter");
    talk.server.disconnect(first);
    assert!(!talk.server.menu.is_open());
}

#[test]
fn next_and_prev_lead_through_a_wizard() {
    let mut talk = Talk::new(20, 4);
    talk.tell("menu_add_item {} n numeric N -next c -prev _quit_");
    talk.tell(
        "menu_add_item {} m menu M -is_hidden true\nmenu_add_item m z action Z -next _close_",
    );
    talk.tell("menu_add_item m c checkbox C -next z -prev n\nmenu_goto n");
    assert_eq!(talk.press("enter"), ["update n 0", "leave n", "enter m"]);
    assert_eq!(talk.press("escape escape"), ["leave m", "enter n", "leave n"]);
    talk.tell("menu_goto c");
    assert_eq!(
        talk.press("enter enter"),
        ["update c on", "select z", "leave m", "enter _client_menu_"]
    );
    talk.tell("menu_goto m n");
    assert_eq!(talk.press("escape"), ["leave m", "enter n"]);
    assert_eq!(talk.say("menu_goto _quit_"), "menuevent leave n\nsuccess\n");
}

#[test]
fn a_number_out_of_range_is_not_taken_and_the_display_says_why() {
    let mut talk = editing(16, 2, "numeric Degrees -value 5 -minvalue -20 -maxvalue 20");
    assert!(talk.press("up right right up enter").is_empty());
    assert_eq!(talk.rows(), ["Give -20 to 20", " -50"]);
    assert_eq!(talk.press("down enter")[0], "update i -5");
}

#[test]
fn a_word_takes_only_its_letters_and_lengths() {
    let mut talk =
        editing(20, 4, "alpha W -allow_caps false -allowed_extra xxé -minlength 2 -maxlength 2");
    assert!(talk.press("right up enter").is_empty());
    assert_eq!(talk.rows(), ["W", "", " x", "At least 2 long"]);
    assert_eq!(talk.press("right up up right enter")[0], "update i xé");
}

#[test]
fn a_long_address_scrolls_under_the_cursor_and_escape_discards() {
    let mut talk = editing(16, 2, "ip Host -value fe80::1 -v6 true");
    talk.press(&["right"; 40].join(" "));
    assert_eq!(talk.rows()[1], " :0000:0000:0001");
    assert_eq!(talk.server.view().cursor.map(|cursor| cursor.column), Some(16));
    talk.press("up up escape");
    assert_eq!(talk.press("enter down enter")[2], "update i ee80::1");
    assert!(editing(16, 2, "ip Host").press("up up enter").is_empty());
}

#[test]
fn a_value_given_on_entering_shows_at_once() {
    let mut talk = editing(16, 2, "numeric N");
    talk.tell("menu_set_item {} i -value 42");
    talk.press("up");
    talk.tell("menu_set_item {} i -value 42 -text Number");
    assert_eq!(talk.rows(), ["Number", " 52"]);
}

#[test]
fn a_slider_stops_at_its_ends() {
    let mut talk =
        editing(12, 2, "slider S -value 190 -maxvalue 200 -stepsize 7 -mintext - -maxtext +");
    assert_eq!(talk.press("up up"), ["plus i 197", "plus i 200"]);
    assert_eq!(talk.rows(), ["S", "-██████████+"]);
}

#[test]
fn deleting_a_menu_deletes_what_is_in_it_and_leads_the_user_out() {
    let mut talk = editing(20, 4, "menu M");
    talk.tell("menu_add_item i j menu J\nmenu_add_item j k slider K\nmenu_goto k");
    assert_eq!(talk.say("menu_del_item {} j"), "menuevent leave k\nmenuevent enter i\nsuccess\n");
    assert!(talk.say("menu_goto k").starts_with("huh?"));
    talk.tell("menu_del_item {} i");
    assert!(!talk.server.menu.is_open() && !talk.server.wants_keys());
}

#[test]
fn three_keys_open_a_menu_type_a_number_and_leave_again() {
    let mut talk = Talk::new(16, 2);
    talk.server.setup.navigation = "up down - - enter -".to_owned();
    talk.tell("menu_add_item {} n numeric N -value 15 -maxvalue 30\nmenu_set_main {}");
    assert_eq!(talk.press("enter enter").last().unwrap(), "enter n");
    talk.press("up up enter enter enter");
    assert_eq!(talk.rows(), ["Give 0 to 30", " 35"]);
    assert_eq!(talk.press("down enter up enter enter")[0], "update n 26");
    talk.press("up");
    assert!(!talk.server.menu.is_open());
}

#[test]
fn clockwise_goes_down_a_list_and_raises_a_value() {
    let mut talk = editing(16, 2, "slider S -value 5");
    assert_eq!(talk.press("clockwise anticlockwise"), ["plus i 6", "minus i 5"]);
    talk.tell("menu_add_item {} n numeric N -value 3");
    assert_eq!(talk.press("enter clockwise enter").last().unwrap(), "enter n");
    assert_eq!(talk.press("clockwise enter")[0], "update n 4");
}
