//! Output through links, descriptors and pipes.

use std::process::Command;

/// What `script` prints in an empty folder, with `pm` as `$0`.
fn printed(script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut shell = Command::new("sh");
    let output =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_pm")]).current_dir(folder.path()).output().unwrap();
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}

#[test]
fn a_link_to_an_open_descriptor_is_written_through() {
    let runs = r#"for i in 1 2 3; do "$0" index $i --format text -o my; done"#;
    let expected = "index: 1\nindex: 2\nindex: 3\nlink\n";
    for (descriptor, redirection) in [(1, ">log"), (2, "2>log"), (7, "7>log")] {
        let script = format!(
            "ln -s /proc/self/fd/{descriptor} my; {runs} {redirection}; grep index log; test -L my && echo link"
        );
        assert_eq!(printed(&script), expected);
    }
    let between =
        r#"ln -s /proc/self/fd/1 my; { echo a; "$0" index 1 --format text -o my; echo b; } >log; cat log"#;
    assert_eq!(printed(between), "a\nindex: 1\nsubset: {1}\nb\n");
    let on_descriptor_7 = r#"ln -s /proc/self/fd/7 my
        { echo a >&7; "$0" index 1 --format text -o my; echo b >&7; } 7>log; cat log"#;
    assert_eq!(printed(on_descriptor_7), "a\nindex: 1\nsubset: {1}\nb\n");
}

#[test]
fn a_dangling_link_is_followed_and_a_loop_is_an_error() {
    let dangling =
        r#"mkdir d; ln -s target d/link; "$0" index 1 -o d/link; test -L d/link && grep -c index d/target"#;
    assert_eq!(printed(dangling), "1\n");
    assert!(
        printed(r#"ln -s a a; "$0" index 1 -o a; test -L a && echo $?"#)
            .starts_with("0\nerror: cannot write a")
    );
}

#[test]
fn a_path_that_names_a_folder_is_an_error() {
    for path in ["new/", "new/.", "."] {
        let output = printed(&format!(r#""$0" index 1 -o {path}; echo $?; ls -A"#));
        assert!(output.starts_with("2\nerror: ") && output.contains("names a folder"), "{output}");
    }
}

#[test]
fn a_closed_pipe_for_the_picture_changes_neither_the_result_nor_the_exit_code() {
    // Descriptor 4 is a pipe whose only reader has gone.
    let script = r#"mkfifo p; exec 3<>p 4>p 3<&-
        echo '[[1,1],[1,1]]' | "$0" inertia --svg - -o out.json >&4; echo $?; grep -c not-determined out.json"#;
    assert_eq!(printed(script), "1\n1\n");
}
