//! One user's question, with another user on the same mount.

use crate::lifecycle::{NOBODY, open_to_all};
use crate::rig::{LCDFS, Process, Rig, is_root, spec};

/// Runs a script as a member of the group, with lcdfs as `$0`.
fn member(rig: &Rig, lcdfs: &str, script: &str) -> Process {
    rig.run(&[&NOBODY[..], &["bash", "-c", script, lcdfs]].concat())
}

fn shared_rig() -> (Rig, String) {
    let rig = Rig::mount_with(spec("LK204-25"), &["--group", "nogroup"]);
    let lcdfs = open_to_all(&rig);
    (rig, lcdfs)
}

#[test]
fn a_member_neither_changes_roots_menu_nor_keeps_it_from_showing() {
    if !is_root() {
        return;
    }
    let (rig, lcdfs) = shared_rig();
    let squat = "exec 3< keypad/turn 4< screens; flock 3; flock 4; echo locked; exec sleep 600";
    let squatter = member(&rig, &lcdfs, squat);
    squatter.wait_for_output("locked");
    let menu = rig.run(&[LCDFS, "menu", "-p", "Erase?", "Yes", "No"]);
    rig.expect_glass(&["Erase?", ">Yes", " No"]);
    member(&rig, &lcdfs, "echo A enter > keypad/map").finish();
    let refusal = member(&rig, &lcdfs, "echo Weather > screens/menu/text").failure(1);
    assert!(refusal.contains("Permission denied"), "{refusal}");
    rig.tap(b'A');
    assert_eq!(menu.failure(1), "");
}

#[test]
fn a_member_gets_none_of_a_pin() {
    if !is_root() {
        return;
    }
    let (rig, lcdfs) = shared_rig();
    let pin = rig.run(&[LCDFS, "ask", "--secret", "PIN?"]);
    rig.expect_glass(&["PIN?", "↩"]);
    assert!(member(&rig, &lcdfs, "cat screens/ask/keys").failure(1).contains("Permission denied"));
    let view = member(&rig, &lcdfs, "exec \"$0\" view");
    view.wait_for_output("(private)");
    rig.tap(b'B');
    rig.expect_glass(&["PIN?", "0"]);
    b"EE".iter().for_each(|&key| rig.tap(key));
    assert_eq!(pin.finish(), "0\n");
    rig.write("text", "after");
    view.wait_for_output("after");
    assert!(!view.stdout().contains("PIN") && !view.stdout().contains('0'), "{}", view.stdout());
}
