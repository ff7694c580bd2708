use super::Rig;
use support::lcdproc::Charset;

fn speaking(charset: Charset) -> Rig {
    let mut rig = Rig::new(12, 2);
    rig.server.setup.charset = charset;
    rig.another();
    rig
}

fn shown(charset: Charset, text: &[u8]) -> String {
    let mut rig = speaking(charset);
    rig.tell("screen_add s\nwidget_add s w string");
    rig.server.receive(rig.client, &[b"widget_set s w 1 1 \"", text, b"\"\n"].concat());
    assert_eq!(rig.heard(), "success\n");
    rig.rows().remove(0)
}

#[test]
fn a_named_charset_shows_what_utf8_would() {
    for (name, bytes, text) in [
        (" CP1251", &b"\xcf\xf0\xe8\xe2\xe5\xf2"[..], "Привет"),
        ("koi8-r", b"\xf0\xd2\xc9\xd7\xc5\xd4", "Привет"),
        ("latin2", b"\xa3\xf3d\xbc", "Łódź"),
        ("utf8", "é€".as_bytes(), "é€"),
        // The second byte of this one is a backslash.
        ("shift_jis", b"\x83\x5c", "ソ"),
        ("ROM", b"21\xdfC \xe1\xf5\xf4\x7e\x7f\xff\\\\", "21°C äüΩ→←█¥"),
        ("rom", b"\xb6\xc0\xdd", "ｶﾀﾝ"),
        ("rom", b"a\xfe\x01\x9bb\x1b[2Jc", "a\u{a0} \u{a0}bc"),
    ] {
        assert_eq!(shown(name.parse().unwrap(), bytes), shown(Charset::Guessed, text.as_bytes()));
    }
    let rom = |name| "rom".parse::<Charset>().unwrap().on_display(name);
    assert_eq!(shown(rom("a00"), b"\xb6\xde\x1b\xdd"), "ｶﾞ ﾝ");
    assert_eq!(shown(rom("a02"), b"\x80\xb0\xb8\xdf~"), "Б°ωß~");
    for name in ["utf-16", "iso-2022-kr", "klingon", ""] {
        assert!(name.parse::<Charset>().is_err(), "{name}");
    }
}

#[test]
fn a_client_gets_its_names_back_as_it_wrote_them() {
    let named = ["cp1251", "rom", "latin1"].map(|name| name.parse().unwrap());
    for charset in named.into_iter().chain([Charset::Guessed, Charset::A02]) {
        let mut rig = speaking(charset);
        rig.server.receive(rig.client, b"screen_add \xb6\xe1\xdf\n");
        assert_eq!(rig.server.replies(rig.client), b"success\nlisten \xb6\xe1\xdf\n");
    }
    assert_eq!(Charset::Guessed.after(b"\xe9").encode("€Ж🔔"), b"\x80??");
}
