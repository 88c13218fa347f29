//! Random ids and secrets, and the hashes under which secrets are stored.

use sha2::{Digest, Sha256};

/// 64 bits: short enough to read out, and no access rests on it.
pub(crate) fn new_id() -> String {
    random_hex::<8>()
}

/// 192 bits. The prefix tells people, and scanners for leaked secrets, what it is.
pub(crate) fn new_secret(prefix: &str) -> String {
    format!("{prefix}_{}", random_hex::<24>())
}

/// Secrets are random, so a quick hash does as well as a slow one.
pub(crate) fn hash_of(bytes: impl AsRef<[u8]>) -> String {
    hex(&Sha256::digest(bytes))
}

fn random_hex<const BYTES: usize>() -> String {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).expect("the system gives random numbers");
    hex(&bytes)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
