//! Output that cannot be written, or that nobody reads.

use std::process::Stdio;

use crate::fixture::{COMMANDS, fixture};

/// Every command that writes one file, with the name of one of its inputs.
fn writers() -> impl Iterator<Item = (String, &'static str)> {
    let with_corpus = COMMANDS.iter().filter(|command| !command.contains("-o"));
    let others = [
        ("symmetrize links links", "links"),
        ("mine pairs", "pairs"),
        ("translit train pairs", "pairs"),
        ("translit apply -m speller en", "speller"),
        ("translit eval --gold pairs -m speller", "pairs"),
        ("translit oov -m speller en", "en"),
    ];
    let others = others.map(|(command, input)| (command.to_owned(), input));
    with_corpus
        .map(|command| (format!("{command} -s en -t hi"), "hi"))
        .chain(others)
}

#[test]
fn an_input_is_never_overwritten_and_a_missing_folder_is_noticed_first() {
    let scratch = fixture();
    for (command, input) in writers() {
        let before = std::fs::read(scratch.path(input)).unwrap();
        for (output, cause) in [
            (format!("./{input}"), "overwrite an input"),
            ("no/such".to_owned(), "does not exist"),
        ] {
            let run = scratch.run(&format!("{command} -o {output}"));
            assert_eq!(run.stderr.lines().count(), 1, "{command}: {}", run.stderr);
            run.fails(&[&output, cause]);
        }
        assert!(std::fs::read(scratch.path(input)).unwrap() == before);
    }
    for command in ["lexicon", "phrases"] {
        scratch
            .run(&format!("{command} -s en -t hi --links links -o no/such"))
            .fails(&["no/such"]);
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let scratch = fixture();
    for (command, _) in writers() {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch
            .command(&format!("{command} -o - --quiet"))
            .stdin(Stdio::null())
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(
            (
                output.status.code(),
                str::from_utf8(&output.stderr).unwrap()
            ),
            (Some(0), ""),
            "{command}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named() {
    let scratch = fixture();
    for (command, _) in writers() {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        let output = scratch
            .command(&format!("{command} -o -"))
            .stdout(full)
            .output()
            .unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && said.contains("No space left"),
            "{command}: {said}"
        );
    }
}

/// A limit on the size of files makes writes fail as a full disk would.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_older_file_and_no_other() {
    let scratch = fixture();
    let before = scratch.write("result", "older").files();
    for (command, _) in writers() {
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(scratch.path("")).args([
            "-c",
            &format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {command} -o result"),
        ]);
        let said = String::from_utf8(
            shell
                .arg(env!("CARGO_BIN_EXE_translign"))
                .output()
                .unwrap()
                .stderr,
        )
        .unwrap();
        assert!(
            said.contains("result: cannot write it: File too large"),
            "{command}: {said}"
        );
        assert_eq!(
            (scratch.read("result").as_str(), &scratch.files()),
            ("older", &before)
        );
    }
}

#[test]
fn a_run_that_is_killed_while_writing_leaves_the_older_file() {
    use std::io::Write;
    let scratch = fixture();
    scratch.write("result", "older");
    let mut child = scratch
        .command("convert - -o result")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // Far more than the pipe and the buffers hold, so most of it has been written out.
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all("0-0 1-1\n".repeat(100_000).as_bytes())
        .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(scratch.read("result"), "older");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_the_links_to_it() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = fixture();
    scratch.write("result", "older");
    std::fs::set_permissions(scratch.path("result"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("result", scratch.path("alias")).unwrap();
    scratch.pipe("convert - -o alias", "0-0\n").ok();
    assert_eq!(scratch.read("result"), "0-0\n");
    assert_eq!(
        scratch
            .path("result")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o640
    );
    scratch
        .run("convert result -o alias")
        .fails(&["overwrite an input"]);
}
