#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lcdfs_fuzz::fields(input));
