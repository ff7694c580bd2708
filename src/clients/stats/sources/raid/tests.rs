use std::fs;

use super::*;

/// The arrays of a /proc/mdstat with these entries, and of these files under /sys/block/md0/md.
fn md(entries: &str, files: &[(&str, &str)]) -> Vec<Array> {
    let dir = tempfile::tempdir().unwrap();
    fs::create_dir_all(dir.path().join("md0/md")).unwrap();
    for (name, text) in files {
        fs::write(dir.path().join("md0/md").join(name), format!("{text}\n")).unwrap();
    }
    let entries = entries.replace(" / ", "\n      ").replace("; ", "\n      \n");
    let table = format!("Personalities : [raid1] \n{entries}\n      \nunused devices: <none>\n");
    fs::write(dir.path().join("mdstat"), table).unwrap();
    md::arrays(&dir.path().join("mdstat"), dir.path()).unwrap()
}

fn shown(head: &str, rest: &str) -> String {
    let entry = format!("md0 : {head} sdb1[1] sda1[0] / 39063650304 blocks super 1.2 {rest}");
    md(&entry, &[])[0].value().to_string()
}

#[test]
fn an_array_has_failed_once_it_lacks_more_disks_than_it_can_spare() {
    for (head, rest, state) in [
        ("active raid1", "[2/2] [UU] / bitmap: 0/8 pages [0KB], 65536KB chunk", "clean"),
        ("active raid1 sdc1[2](F) sdd1[3](S)", "[2/2] [UU]", "clean"),
        ("active (read-only) raid1", "[3/1] [_U_]", "degraded"),
        ("broken raid1", "[2/1] [U_]", "failed"),
        ("active raid5", "level 5, 512k chunk, algorithm 2 [3/2] [U_U]", "degraded"),
        ("active raid5", "level 5, 512k chunk, algorithm 2 [3/1] [U__]", "failed"),
        ("active raid6", "level 6, 512k chunk, algorithm 2 [4/2] [U__U]", "degraded"),
        ("active raid6", "level 6, 512k chunk, algorithm 2 [4/1] [___U]", "failed"),
        ("active raid10", "512K chunks 2 near-copies [4/2] [U__U]", "degraded"),
        ("active raid10", "512K chunks 2 near-copies [4/2] [UU__]", "failed"),
        ("active raid10", "512K chunks 2 far-copies [4/2] [U__U]", "failed"),
        ("active raid0", "512k chunks", "clean"),
        ("broken raid0", "512k chunks", "failed"),
        ("active linear", "0k rounding", "clean"),
        ("inactive", "", "inactive"),
    ] {
        assert_eq!(shown(head, rest), state, "{head} {rest}");
    }
    let stripes = "md0 : active raid0 sdb[1] sda[0] / 100 blocks super 1.2 512k chunks";
    assert_eq!(md(stripes, &[("array_state", "broken")])[0].state, State::Failed);
}

#[test]
fn a_task_shows_with_its_progress_but_hides_no_loss() {
    let task = |slots: &str, task: &str| {
        format!("{slots} / [==>...]  {task} (1/2) finish=127.5min speed=33440K/sec")
    };
    for (rest, text) in [
        (task("[2/1] [U_]", "recovery = 29.0%"), "rebuild 29%"),
        (task("[2/1] [U_]", "recovery = 99.9%"), "rebuild 99%"),
        (task("[2/2] [UU]", "resync =100.0%"), "resync 100%"),
        (task("[2/2] [UU]", "check =  0.4%"), "check 0%"),
        (task("[2/2] [UU]", "reshape = 57.0%"), "reshape 57%"),
        (task("[3/2] [UU_]", "check = 12.6%"), "degraded"),
        ("[2/2] [UU] / \tresync=PENDING".to_owned(), "resync due"),
        ("[2/1] [U_] / \tresync=DELAYED".to_owned(), "degraded"),
    ] {
        assert_eq!(shown("active raid1", &rest), text, "{rest}");
    }
    let entry = |rest: &str| format!("md0 : active raid1 sda[0] / 9 blocks {rest}");
    let array = &md(&entry(&task("[2/1] [U_]", "recovery = 50.0%")), &[])[0];
    let rebuild = Task { name: "rebuild", progress: Some(0.5), seconds_left: Some(7650) };
    assert_eq!((array.disks, array.task, array.is_degraded()), (Some((1, 2)), Some(rebuild), true));
    let delayed = md(&entry("[2/2] [UU] / \tresync=DELAYED"), &[("sync_action", "check")]);
    assert_eq!(delayed[0].value().to_string(), "check due");
}

#[test]
fn a_container_is_no_array_and_the_worst_array_stands_for_all() {
    let arrays = md(
        "md126 : active raid1 sda[1] sdb[0] / 9 blocks super external:/md127/0 [2/2] [UU]; \
         md127 : inactive sdb[1](S) sda[0](S) / 9 blocks super external:imsm; \
         md2 : active raid1 sdc[0] / 9 blocks [2/1] [U_] / [>]  recovery =  1.0% (1/9); \
         md3 : active raid1 sde[0] / 9 blocks [2/1] [U_]; \
         md4 : inactive sdf[0](S) / 9 blocks super 1.2",
        &[],
    );
    let chosen = |name| choose(&arrays, name).map(|array| array.name.as_str());
    let names = [None, Some("/dev/md2"), Some("MD126"), Some("md127"), Some("md4")];
    assert_eq!(names.map(chosen), [Some("md3"), Some("md2"), Some("md126"), None, Some("md4")]);
}

#[test]
fn a_pool_has_the_state_that_the_kernel_gives() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("arcstats"), "").unwrap();
    let states = ["ONLINE", "DEGRADED", "SUSPENDED", "FAULTED", "UNAVAIL", "OFFLINE", "UNAVAIL"];
    for (name, state) in ["a", "b", "c", "d", "e", "f", "$import-1-g"].into_iter().zip(states) {
        fs::create_dir(dir.path().join(name)).unwrap();
        fs::write(dir.path().join(name).join("state"), format!("{state}\n")).unwrap();
    }
    let mut pools = zfs::pools(dir.path()).unwrap();
    pools.sort_by(|a, b| a.name.cmp(&b.name));
    let shown: Vec<_> = pools.iter().map(|pool| pool.value().to_string()).collect();
    assert_eq!(shown, ["clean", "degraded", "suspended", "failed", "failed", "inactive"]);
}

#[test]
fn a_resilver_is_read_from_the_status_and_one_that_is_over_is_not() {
    let task = |scan: &str| zfs::running_task(&format!("  pool: tank\n  scan: {scan}\nconfig:\n"));
    let going = |start: &str, end: &str| {
        task(&format!("{start} since Sun\n\t1T / 2T scanned\n\t9G resilvered, 25.00% done, {end}"))
    };
    let resilver =
        |seconds_left| Some(Task { name: "resilver", progress: Some(0.25), seconds_left });
    assert_eq!(going("resilver in progress", "1 days 01:02:03 to go"), resilver(Some(90_123)));
    assert_eq!(going("resilver (mirror-0) in progress", "00:00:09 to go"), resilver(Some(9)));
    assert_eq!(going("resilver in progress", "no estimated completion time"), resilver(None));
    assert_eq!(going("scrub paused", ""), None);
    assert_eq!(task("resilvered 9G in 00:01:00 with 0 errors on Sun"), None);
}

#[test]
fn a_pool_is_busy_only_if_it_has_just_read_much() {
    let is_busy = |reads: &[u64]| {
        let rows = reads.iter().map(|read| format!("7 99 C 4096 {read} 9000000 1 1 5 5 5 5\n"));
        let (head, open) =
            ("txg birth state ndirty nread nwritten\n", "8 99 S 0 0 0\n9 99 O 0 0 0\n");
        zfs::is_busy(&format!("{head}{}{open}", String::from_iter(rows)))
    };
    let much = 300 << 20;
    assert!(is_busy(&[0, 0, much]) && is_busy(&[0, much, 0]));
    assert!(!is_busy(&[]) && !is_busy(&[much, 0, 0]) && !is_busy(&[16_384, 16_384]));
}
