//! The seeds, and each input that once broke a target.

use std::fs;
use std::path::Path;

use jstrace_fuzz::TARGETS;

fn check_all(folder: &str, holds: impl Fn(bool) -> bool) {
    for (name, check) in TARGETS {
        let Ok(files) = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)) else {
            assert_ne!(folder, "seeds", "{name} has no seeds");
            continue;
        };
        for file in files.map(|file| file.expect("the folder can be listed").path()) {
            println!("{}", file.display());
            assert!(holds(check(&fs::read(file).expect("the file can be read"))));
        }
    }
}

#[test]
fn each_seed_is_accepted_so_that_fuzzing_starts_deep() {
    check_all("seeds", |is_accepted| is_accepted);
}

#[test]
fn no_finding_breaks_its_target_again() {
    check_all("findings", |_| true);
}
