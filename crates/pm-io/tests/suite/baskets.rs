//! Reading and writing baskets.

use std::ops::ControlFlow;

use pm_io::read::{BasketFile, Error, Options};
use pm_io::write::Format;
use proptest::prelude::*;

fn open(bytes: &[u8]) -> Result<BasketFile, Error> {
    BasketFile::from_reader("shop", bytes, Options::default())
}

/// Each basket as its labels.
fn named(file: &mut BasketFile) -> Vec<Vec<String>> {
    let labels = file.labels.clone();
    let mut baskets = Vec::new();
    let list = |basket: &[usize]| {
        baskets.push(basket.iter().map(|&item| labels[item].clone()).collect());
        ControlFlow::Continue(())
    };
    file.for_each(list).unwrap();
    baskets
}

#[test]
fn every_encoding_separator_and_line_end_gives_the_same_baskets() {
    for (separator, end) in [",", ", ", ";", "\t", " "]
        .iter()
        .flat_map(|separator| ["\n", "\r\n", "\r", "\r\r\n"].map(|end| (separator, end)))
    {
        let text = "thé,café\n\n# a comment\nlait,\n"
            .replace(",\n", "¦\n")
            .replace([',', '¦'], separator)
            .replace('\n', end);
        let wide = |order: fn(u16) -> [u8; 2]| {
            Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(order))
        };
        let latin = text.chars().map(|c| c as u8).collect();
        for bytes in [
            text.clone().into(),
            format!("\u{feff}{text}").into(),
            latin,
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
        ] {
            assert_eq!(
                named(&mut open(&bytes).unwrap()),
                [vec!["café", "thé"], vec![], vec!["lait"]],
                "{bytes:?}"
            );
        }
    }
}

#[test]
fn numbers_are_sorted_by_value_however_they_are_spelt() {
    for text in [
        "10,2\n2\n",
        "1.0e+01 2.0e+00\n2",
        "10.0,02\n2,,\n",
        "[10, 2]\n[2]",
        "(10, 2)\n(2,)",
        "\"[10, 2]\"\n[2]",
        "first,second\n10,2\n2,2",
        "[[10,2],[2]]",
        r#"{"samples":[[2,1],[1]],"labels":[2,10]}"#,
    ] {
        assert_eq!(named(&mut open(text.as_bytes()).unwrap()), [vec!["2", "10"], vec!["2"]], "{text}");
    }
}

#[test]
fn an_accent_is_the_same_in_every_encoding() {
    assert_eq!(open(b"th\xc3\xa9\nthe\xcc\x81\nth\xe9").unwrap().labels, ["thé"]);
}

#[test]
fn each_assumption_gets_a_note() {
    for (text, words) in [
        ("a b\nc", "Spaces"),
        ("a;b, c\nd;a", "semicolon"),
        ("1\n2\n\n", "last 1"),
        ("1,2,1", "repeated"),
        ("id\n1", "header"),
        ("V1,V2\na,b", "taken for a header"),
        ("shop\na\nb\na,b", "--header yes"),
        ("a,NA\na", "missing"),
        ("tea\nTea", "different"),
        ("1,2\n3,4\n1,x", "`x`"),
    ] {
        let notes = open(text.as_bytes()).unwrap().notes;
        assert!(notes.len() == 1 && notes[0].contains(words), "{text}: {notes:?}");
    }
}

#[test]
fn a_bad_item_is_refused_with_its_position() {
    let many = (0..=10_000).map(|item| format!("{item}\n")).collect::<String>();
    let cases = [
        ("1,2\n1,,3", Some((2, 2))),
        ("1,2\n3,NA", Some((2, 2))),
        ("1,2\n3 4", Some((2, 1))),
        ("a,\"b", Some((1, 2))),
        ("0,1,1\n1,0,0", None),
        ("", None),
        ("id,a,b\n5,1,1\n6,0,0", None),
        ("order,item\n1,a\n1,b\n2,a\n3,b", None),
        ("1|2\n1", Some((1, 1))),
        ("NaN\n1", Some((1, 1))),
        (&many, Some((10_001, 1))),
    ];
    for (text, place) in cases {
        assert_eq!(open(text.as_bytes()).unwrap_err().place(), place, "{text}");
    }
}

#[test]
fn a_long_file_is_replayed_in_full_after_an_interrupted_pass() {
    let text = "7\n".repeat(600_000) + "7,8\n";
    let mut file = open(text.as_bytes()).unwrap();
    file.for_each(|_| ControlFlow::Break(())).unwrap();
    let baskets = named(&mut file);
    assert_eq!((baskets.len(), file.count(), baskets[600_000].len()), (600_001, 600_001, 2));
}

#[test]
fn items_are_matched_to_a_kernel_by_label_or_else_by_number() {
    let matched = |text: &str, labels: Option<[&str; 2]>| {
        let mut file = open(text.as_bytes())?;
        file.match_kernel(
            2,
            labels.map(|labels| labels.map(String::from)).as_ref().map(|labels| &labels[..]),
        )?;
        Ok::<_, Error>(named(&mut file).concat())
    };
    assert_eq!(matched("a,b\nb", Some(["b", "a"])).unwrap(), ["b", "a", "b"]);
    assert_eq!(matched("2", Some(["b", "a"])).unwrap(), ["a"]);
    assert_eq!(matched("5\n1", Some(["5", "9"])).unwrap_err().place(), Some((2, 1)));
    assert!(matched("0", None).is_err() && matched("a", Some(["a", "a"])).is_err());
}

#[test]
fn a_label_that_looks_like_a_list_reads_back_and_a_blank_one_is_refused() {
    let write = |label: &str| {
        let mut out = Vec::new();
        let labels = [label.to_owned()];
        pm_io::write::baskets(&mut out, Format::Csv, &serde_json::json!({}), Some(&labels), [vec![0]])
            .map(|()| out)
    };
    assert_eq!(named(&mut open(&write("[1,2]").unwrap()).unwrap()), [["[1,2]"]]);
    assert!(write("").is_err() && write(" ").is_err());
}

proptest! {
    #[test]
    fn written_baskets_read_back(labels in prop::collection::btree_set(r##"[-#=%/\["é]?[a-c ,;"]{0,4}x"##, 4), masks in prop::collection::vec(0..16_u8, 1..9)) {
        let labels = Vec::from_iter(labels.iter().enumerate().map(|(i, label)| format!("{}{i}", label.trim())));
        let sets = || masks.iter().map(|mask| Vec::from_iter((0..4).filter(|i| mask >> i & 1 == 1)));
        for format in [Format::Csv, Format::Text, Format::Json] {
            let mut out = Vec::new();
            pm_io::write::baskets(&mut out, format, &serde_json::json!({"labels": labels}), Some(&labels), sets())?;
            let mut file = open(&out)?;
            file.match_kernel(4, Some(&labels))?;
            prop_assert_eq!(named(&mut file), Vec::from_iter(sets().map(|set| Vec::from_iter(set.iter().map(|&i| labels[i].clone())))));
        }
    }
}
