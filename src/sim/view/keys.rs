//! The keyboard as a keypad of so many keys.

const ESCAPE: u8 = 0x1B;

fn codes(keys: usize) -> &'static str {
    match keys {
        7 => "ABCDEGH",
        12 => "ABCFGHKLMPQR",
        _ => &"ABCDEFGHIJKLMNOPQRSTUVWXY"[..keys.min(25)],
    }
}

/// Up, down, left, right, enter and escape.
fn navigation(keys: usize) -> [u8; 6] {
    if keys == 12 { *b"FHBLGA" } else { *b"BHDCEA" }
}

pub fn legend(keys: usize) -> String {
    let letters = match codes(keys).to_ascii_lowercase() {
        all if all.is_empty() => return "no keypad   Ctrl-C quits".into(),
        all if all.len() > 12 => format!("a-{}", &all[all.len() - 1..]),
        few => few,
    };
    let [up, down, left, right, enter, escape] = navigation(keys).map(char::from);
    format!(
        "keys {letters}   ↑ {up}  ↓ {down}  ← {left}  → {right}  Enter {enter}  Esc {escape}   \
         Ctrl-C quits"
    )
}

/// The key codes for one read of the terminal, which holds whole escape sequences.
pub fn typed(input: &[u8], keys: usize) -> Vec<u8> {
    let [up, down, left, right, enter, escape] = navigation(keys);
    let mut bytes = input.iter().copied().peekable();
    let mut typed = Vec::new();
    while let Some(byte) = bytes.next() {
        typed.push(match byte {
            ESCAPE if bytes.next_if(|next| matches!(next, b'[' | b'O')).is_some() => {
                match bytes.find(|last| (0x40..=0x7E).contains(last)) {
                    Some(b'A') => up,
                    Some(b'B') => down,
                    Some(b'C') => right,
                    Some(b'D') => left,
                    _ => continue,
                }
            }
            ESCAPE | 0x08 | 0x7F => escape,
            b'\r' | b'\n' => enter,
            _ => byte.to_ascii_uppercase(),
        });
    }
    typed.retain(|code| codes(keys).as_bytes().contains(code));
    typed
}

#[test]
fn the_keyboard_types_only_keys_that_the_pad_has() {
    let input = b"y\x1b[A\x1bOD\x1b[15~z\r\x1b";
    assert_eq!(typed(input, 25), b"YBDEA");
    assert_eq!(typed(input, 12), b"FBGA");
    assert_eq!(typed(input, 0), b"");
}
