//! All that a sceptic must read: the kernel, the reader of certificates, and the match with a problem.
//!
//! It uses nothing else of the crate. `docs/certificates.md` says what each part is trusted with.
//!
//! Every hash table here is seeded, since a file chooses its keys and could make them all collide under a fixed hash.

pub mod certificate;
pub mod kernel;
pub mod printable;
pub mod relevance;
pub mod stack;

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    fn sources(folder: &Path) -> Vec<(String, String)> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let read = |path: &Path| match path.is_dir() {
            true => sources(path),
            false => vec![(path.display().to_string(), fs::read_to_string(path).unwrap())],
        };
        paths.filter(|path| !path.ends_with("tests")).flat_map(|path| read(&path)).collect()
    }

    #[test]
    fn the_trusted_code_names_nothing_outside_it() {
        let sources = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/trusted"));
        assert!(sources.len() > 20);
        for (path, text) in sources {
            let code = text.split("\nmod tests {").next().unwrap();
            assert!(!code.contains("rustc_hash"), "{path} has a table with a fixed hash");
            for (at, _) in code.match_indices("crate::") {
                assert!(code[at..].starts_with("crate::trusted::"), "{path}: {}", code[at..].lines().next().unwrap());
            }
        }
    }
}
