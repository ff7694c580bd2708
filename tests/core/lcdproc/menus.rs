use super::Rig;

/// With the item `i` open.
fn editing(columns: usize, rows: usize, item: &str) -> Rig {
    let mut rig = Rig::new(columns, rows);
    rig.tell(&format!("menu_add_item {{}} i {item}\nmenu_goto i"));
    rig
}

#[test]
fn escape_lists_the_clients_with_menus_and_a_client_takes_its_menu_along() {
    let mut rig = Rig::new(16, 2);
    assert!(rig.press("escape").is_empty() && !rig.shows_menu());
    rig.tell("client_set name One\nmenu_add_item {} a action A");
    let first = rig.another();
    rig.tell("client_set name Two\nmenu_add_item {} c checkbox text Check value on");
    rig.press("escape");
    assert_eq!(rig.rows(), ["██ Menu ████████", ">One >         ↓"]);
    assert_eq!(rig.press("down enter"), ["enter _client_menu_"]);
    assert_eq!(rig.rows(), ["██ Two █████████", ">Check        ☑"]);
    rig.press("escape");
    assert_eq!(rig.rows(), [" One >         ↑", ">Two >"]);
    rig.press("up enter");
    rig.server.disconnect(first);
    assert!(!rig.shows_menu());
}

#[test]
fn next_and_prev_lead_through_a_wizard() {
    let mut rig = Rig::new(20, 4);
    rig.tell("menu_add_item {} n numeric N -next c -prev _quit_");
    rig.tell("menu_add_item {} m menu M -is_hidden true\nmenu_add_item m z action Z -next _close_");
    rig.tell("menu_add_item m c checkbox C -next z -prev n\nmenu_goto n");
    assert_eq!(rig.press("enter"), ["update n 0", "leave n", "enter m"]);
    assert_eq!(rig.press("escape escape"), ["leave m", "enter n", "leave n"]);
    rig.tell("menu_goto c");
    assert_eq!(
        rig.press("enter enter"),
        ["update c on", "select z", "leave m", "enter _client_menu_"]
    );
    rig.tell("menu_goto m n");
    assert_eq!(rig.press("escape"), ["leave m", "enter n"]);
    assert_eq!(rig.say("menu_goto _quit_"), "menuevent leave n\nsuccess\n");
}

#[test]
fn a_number_out_of_range_is_not_taken_and_the_display_says_why() {
    let mut rig = editing(16, 2, "numeric Degrees -value 5 -minvalue -20 -maxvalue 20");
    assert!(rig.press("up right right up enter").is_empty());
    assert_eq!(rig.rows(), ["Give -20 to 20", " -50"]);
    assert_eq!(rig.press("down enter")[0], "update i -5");
}

#[test]
fn a_word_takes_only_its_letters_and_lengths() {
    let mut rig =
        editing(20, 4, "alpha W -allow_caps false -allowed_extra xxé -minlength 2 -maxlength 2");
    assert!(rig.press("right up enter").is_empty());
    assert_eq!(rig.rows(), ["W", "", " x", "At least 2 long"]);
    assert_eq!(rig.press("right up up right enter")[0], "update i xé");
}

#[test]
fn a_long_address_scrolls_under_the_cursor_and_escape_discards() {
    let mut rig = editing(16, 2, "ip Host -value fe80::1 -v6 true");
    rig.press(&["right"; 40].join(" "));
    assert_eq!(rig.rows()[1], " :0000:0000:0001");
    assert_eq!(rig.server.view().cursor.map(|cursor| cursor.column), Some(16));
    rig.press("up up escape");
    assert_eq!(rig.press("enter down enter")[2], "update i ee80::1");
    assert!(editing(16, 2, "ip Host").press("up up enter").is_empty());
}

#[test]
fn a_value_given_on_entering_shows_at_once() {
    let mut rig = editing(16, 2, "numeric N");
    rig.tell("menu_set_item {} i -value 42");
    rig.press("up");
    rig.tell("menu_set_item {} i -value 42 -text Number");
    assert_eq!(rig.rows(), ["Number", " 52"]);
}

#[test]
fn a_slider_stops_at_its_ends() {
    let mut rig =
        editing(12, 2, "slider S -value 190 -maxvalue 200 -stepsize 7 -mintext - -maxtext +");
    assert_eq!(rig.press("up up"), ["plus i 197", "plus i 200"]);
    assert_eq!(rig.rows(), ["S", "-██████████+"]);
}

#[test]
fn deleting_a_menu_deletes_what_is_in_it_and_leads_the_user_out() {
    let mut rig = editing(20, 4, "menu M");
    rig.tell("menu_add_item i j menu J\nmenu_add_item j k slider K\nmenu_goto k");
    assert_eq!(rig.say("menu_del_item {} j"), "menuevent leave k\nmenuevent enter i\nsuccess\n");
    assert!(rig.say("menu_goto k").starts_with("huh?"));
    rig.tell("menu_del_item {} i");
    assert!(!rig.shows_menu() && !rig.server.wants_keys());
}

#[test]
fn three_keys_open_a_menu_type_a_number_and_leave_again() {
    let mut rig = Rig::new(16, 2);
    rig.server.setup.navigation = "up down - - enter -".to_owned();
    rig.tell("menu_add_item {} n numeric N -value 15 -maxvalue 30\nmenu_set_main {}");
    assert_eq!(rig.press("enter enter").last().unwrap(), "enter n");
    rig.press("up up enter enter enter");
    assert_eq!(rig.rows(), ["Give 0 to 30", " 35"]);
    assert_eq!(rig.press("down enter up enter enter")[0], "update n 26");
    rig.press("up");
    assert!(!rig.shows_menu());
}

#[test]
fn clockwise_goes_down_a_list_and_raises_a_value() {
    let mut rig = editing(16, 2, "slider S -value 5");
    assert_eq!(rig.press("clockwise anticlockwise"), ["plus i 6", "minus i 5"]);
    rig.tell("menu_add_item {} n numeric N -value 3");
    assert_eq!(rig.press("enter clockwise enter").last().unwrap(), "enter n");
    assert_eq!(rig.press("clockwise enter")[0], "update n 4");
}
