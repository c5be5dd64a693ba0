//! Nicolas Seriot's JSONTestSuite. `JSON_TEST_SUITE` names the folder with its `y_` and `n_` files.

use std::process::Command;

#[test]
#[ignore = "needs JSONTestSuite"]
fn every_y_file_is_accepted_and_every_n_file_refused() {
    let folder = std::env::var_os("JSON_TEST_SUITE").expect("JSON_TEST_SUITE is set");
    let mut counts = [0; 2];
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().display().to_string();
        if let Some(status) = ["y_", "n_"].iter().position(|prefix| name.starts_with(prefix)) {
            let output =
                Command::new(env!("CARGO_BIN_EXE_json")).arg(entry.path()).output().unwrap();
            assert_eq!(output.status.code(), Some(status as i32), "{name}");
            counts[status] += 1;
        }
    }
    assert_eq!(counts, [95, 188]);
}
