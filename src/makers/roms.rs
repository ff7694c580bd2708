//! The character sets that several families share, and that `--rom` names.

use crate::device::Rom;

pub static ROMS: [&Rom; 3] = [&BASIC, &A00, &A02];

pub fn named(name: &str) -> Option<&'static Rom> {
    ROMS.into_iter().find(|rom| rom.name == name)
}

/// What nearly all displays share: ASCII without `\` and `~`.
pub static BASIC: Rom = Rom { name: "basic", displaced: "\\~", runs: &[] };

/// The HD44780's usual set.
pub static A00: Rom = Rom {
    name: "a00",
    displaced: "\\~",
    runs: &[
        (0x5c, "¥"),
        (0x7e, "→←"),
        (0xa1, "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"),
        (0xc0, "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ"),
        (0xdf, "°"),
        (0xdf, "ﾟ"),
        (0xe1, "ä"),
        (0xe4, "µ"),
        (0xe4, "μ"),
        (0xef, "ö"),
        (0xf5, "ü"),
        (0xff, "█"),
    ],
};

/// The HD44780's European set. Its signs below 20 and its þ at FE are left out, since any display
/// may be given this set, and some take those bytes for commands.
pub static A02: Rom = Rom {
    name: "a02",
    displaced: "",
    runs: &[
        (0x80, "БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ΓπΣσ"),
        (0x97, "τ"),
        (0x9a, "Ωδ∞♥ε"),
        (0xa1, "¡¢£¤¥¦§"),
        (0xa9, "©ª«ЮЯ®"),
        (0xb0, "°±²³"),
        (0xb5, "µ¶·ω¹º»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×"),
        (0xb5, "μ"),
        (0xd9, "ÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷"),
        (0xf9, "ùúûüý"),
        (0xff, "ÿ"),
    ],
};

/// On some displays FE starts a command, and the bytes below 20 move the cursor.
#[test]
fn no_character_gives_a_byte_that_a_display_could_take_for_a_command() {
    for rom in ROMS {
        for code in ('\0'..='\u{ffff}').filter_map(|c| rom.code(c)) {
            assert!(code.byte() >= 0x20 && code.byte() != 0xfe, "{code:?}");
        }
    }
}

/// A screenshot draws the ROM's characters with the font.
#[test]
fn the_font_has_every_character_of_every_set() {
    let characters = ROMS.iter().flat_map(|rom| rom.runs).flat_map(|run| run.1.chars());
    let missing = characters.filter(|&c| crate::screen::font::picture(c).is_none());
    assert_eq!(String::from_iter(missing), "");
}
