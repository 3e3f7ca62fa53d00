#![no_main]

libfuzzer_sys::fuzz_target!(|code: &str| {
    vor::syntax_error(code).map(|error| error.to_string());
});
