//! A display on another machine, behind ser2net.

use std::process::Command;

use crate::rig::{Process, Rig, spec, wait_for};
use crate::simulator::free_port;

fn ser2net(rig: &Rig, port: u16) -> Process {
    let config = rig.scratch.path().join("ser2net.yaml");
    let text = format!(
        "connection: &lcd\n  accepter: tcp,127.0.0.1,{port}\n  connector: serialdev(nouucplock),{},19200n81,local\n",
        rig.device()
    );
    std::fs::write(&config, text).unwrap();
    let server = Process::spawn(Command::new("ser2net").args(["-n", "-c"]).arg(&config));
    // Connecting to find out would take the one connection that it allows.
    let listening = format!("0100007F:{port:04X} 00000000:0000 0A");
    wait_for("ser2net to listen", || {
        std::fs::read_to_string("/proc/net/tcp").unwrap().contains(&listening)
    });
    server
}

#[test]
fn text_and_keys_cross_ser2net_also_after_it_restarts() {
    let (mut rig, port) = (Rig::unmounted(spec("VK204-25")), free_port());
    let device = format!("tcp:127.0.0.1:{port}");
    let server = ser2net(&rig, port);
    rig.start_on(&device, &[]);
    let reader = rig.run(&["cat", "keys"]);
    assert_eq!(rig.bash("echo far away > text; cat info/model"), "VK204-25\n");
    rig.expect_glass(&["far away"]);
    assert_eq!(
        std::fs::write(rig.path("baud"), "9600").unwrap_err().raw_os_error(),
        Some(libc::ENOTSUP)
    );

    drop(server);
    wait_for("the display to be missed", || rig.read("info/connected") == "0\n");
    rig.write("text", "back again");
    let _server = ser2net(&rig, port);
    rig.expect_glass(&["back again"]);
    rig.tap(b'T');
    reader.wait_for_output("T\n");
}
