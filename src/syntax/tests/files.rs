//! Files as people save them.

use std::fs;

use unicode_normalization::UnicodeNormalization;

use super::*;

const TABLE: &str = "// Clés\n(\n elements: [\"fermé\", \"ouvert\"], zero: \"fermé\", one: \"ouvert\",\n \
    add: [[\"fermé\", \"ouvert\"], [\"ouvert\", \"ouvert\"]],\n mul: [[\"fermé\", \"fermé\"], [\"fermé\", \"ouvert\"]],\n)\n";
const PROBLEM: &str =
    "# Un café\nsemiring table \"sub/t.ron\"\ntests prêt\nactions café, a'\ngoal g: ¬prêt · café @ fermé = a'\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn read_saved(save: impl Fn(&str) -> Vec<u8>) -> Result<Problem, InputError> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    fs::write(folder.path().join("sub/t.ron"), save(TABLE)).unwrap();
    fs::write(folder.path().join("p.wkat"), save(PROBLEM)).unwrap();
    read_problem(Some(&Source::read(folder.path().join("p.wkat").to_str().unwrap())?), &Options::default(), None)
}

fn curly(text: &str) -> String {
    let quote =
        |(position, part): (usize, &str)| if position % 2 == 1 { format!("“{part}”") } else { part.to_owned() };
    text.replace('\'', "’").split('"').enumerate().map(quote).collect()
}

#[test]
fn a_problem_and_its_table_read_the_same_however_they_are_saved() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(&str, Save); 15] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("UTF-16 BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("UTF-16 LE unmarked", |text| utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE unmarked", |text| utf16(text, u16::to_be_bytes)),
        ("Windows-1252", |text| encoding_rs::WINDOWS_1252.encode(&curly(text)).0.into()),
        ("one line in Windows-1252", |text| [b"# caf\xe9\n", text.as_bytes()].concat()),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("tabs", |text| text.replace(' ', "\t").into()),
        ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
        ("indented", |text| text.replace('\n', " \n\n    ").into()),
        ("curly quotes", |text| curly(text).into()),
        ("backslashes", |text| text.replace("sub/t", "sub\\t").into()),
        ("decomposed accents", |text| if text == TABLE { text.into() } else { text.nfd().collect::<String>().into() }),
    ];
    let clean = stated(&read_saved(|text| text.into()).unwrap().goal(0));
    assert_mentions(&clean, &["goal g: !prêt (café@fermé) = a'"]);
    for (way, save) in ways {
        let problem = read_saved(save).unwrap_or_else(|error| panic!("{way}: {error}"));
        assert_eq!(stated(&problem.goal(0)), clean, "{way}");
    }
}

#[test]
fn an_element_is_found_whichever_way_the_table_stores_its_accent() {
    let goal = read_saved(|text| text.nfd().collect::<String>().into()).unwrap().goal(0);
    assert_mentions(&stated(&goal), &[r#"café@"ferme\u{301}""#]);
    assert_reads_back(&goal);
}

#[test]
fn a_file_that_is_not_text_is_refused_with_the_cause() {
    let error = |save: fn(&str) -> Vec<u8>| read_saved(save).unwrap_err().to_string();
    assert_mentions(&error(|_| b"PK\x03\x04\0\0".into()), &["p.wkat", "not text"]);
    assert_mentions(&error(|_| b"\xff\xfeg\0o".into()), &["UTF-16", "cut short"]);
    assert_mentions(&error(|_| b"\xff\xfe\0\0g\0\0\0".into()), &["UTF-32"]);
    assert_mentions(&error(|_| b"goal a \xa1\xdc b".into()), &["not in UTF-8, and was read as Windows-1252"]);
    assert_mentions(&Source::read("no/such.wkat").unwrap_err().to_string(), &["cannot read no/such.wkat"]);
}

#[test]
fn an_error_in_a_table_points_into_its_file() {
    let error = read_saved(|text| text.replace("mul:", "mul").replace('\n', "\r").into()).unwrap_err();
    assert_mentions(&error.to_string(), &["t.ron:5:", "not a table"]);
}
