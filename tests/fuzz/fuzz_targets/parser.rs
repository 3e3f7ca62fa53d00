#![no_main]

libfuzzer_sys::fuzz_target!(|code: &str| {
    vor::is_incomplete(code);
});
