//! Downloads, from a stand-in for the hub on the loopback interface.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use crate::commands::FILES;
use crate::common::{Run, Scratch, testdata};

const CACHED: &str = "home/hub/models--owner--tiny";

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    HangsUp,
    CutsWeightsShort,
    AnnouncesAnotherHash,
}

struct Hub {
    endpoint: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Hub {
    fn start(fault: Fault) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let endpoint = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::<Mutex<Vec<_>>>::default();
        let (log, origin) = (requests.clone(), endpoint.clone());
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                log.lock().unwrap().push(request.join("\n"));
                if fault != Fault::HangsUp {
                    answer(stream, &request[0], &origin, fault);
                }
            }
        });
        Self { endpoint, requests }
    }

    fn encode(&self, scratch: &Scratch, variables: &str, model: &str) -> Run {
        let (endpoint, program) = (&self.endpoint, env!("CARGO_BIN_EXE_translign"));
        scratch.shell(&format!(
            "echo 'red door ||| red door' | env -i HF_HOME=home HF_ENDPOINT={endpoint} {variables} \
             '{program}' encode -i - --encoder {model}"
        ))
    }

    fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }
}

/// Like the hub, this sends old names on to new ones, and large files to a store.
fn answer(mut stream: TcpStream, request: &str, origin: &str, fault: Fault) {
    let path = request.split(' ').nth(1).unwrap();
    let file = path.rsplit('/').next().unwrap();
    let mut body = Vec::new();
    let head = if path.starts_with("/tiny/") {
        format!("307 Moved\r\nlocation: /owner{path}")
    } else if !path.starts_with("/owner/tiny/") && !path.starts_with("/store/") {
        "401 Unauthorized".to_owned()
    } else if file == FILES[2] && !path.starts_with("/store/") {
        let digits = if fault == Fault::AnnouncesAnotherHash {
            64
        } else {
            40
        };
        format!(
            "302 Found\r\nlocation: {origin}/store/{file}\r\nx-repo-commit: c0ffee\r\n\
             x-linked-etag: \"{}\"",
            "a".repeat(digits)
        )
    } else {
        body = fs::read(testdata("encoder/tiny-bert").join(file)).unwrap();
        format!(
            "200 OK\r\nx-repo-commit: c0ffee\r\netag: W/\"{}\"",
            body.len()
        )
    };
    let length = body.len();
    if request.starts_with("HEAD") {
        body.clear();
    } else if fault == Fault::CutsWeightsShort && file == FILES[2] {
        body.truncate(length / 2);
    }
    let head = format!("HTTP/1.1 {head}\r\ncontent-length: {length}\r\nconnection: close\r\n\r\n");
    stream
        .write_all(&[head.as_bytes(), &body].concat())
        .unwrap();
}

#[test]
fn a_model_is_downloaded_once_into_the_usual_cache() {
    let (hub, scratch) = (Hub::start(Fault::None), Scratch::new());
    hub.encode(&scratch, "HF_HUB_OFFLINE=1", "owner/tiny")
        .fails(&["HF_HUB_OFFLINE"]);
    assert_eq!(hub.take_requests(), [""; 0]);

    let run = hub.encode(&scratch, "HF_TOKEN=made-up", "owner/tiny");
    let links = run
        .says(&["downloading model.safetensors of owner/tiny"])
        .ok();
    assert!(hub.take_requests()[0].contains("Bearer made-up"));
    assert_eq!(scratch.read(&format!("{CACHED}/refs/main")), "c0ffee");
    for file in FILES {
        let cached = fs::read(scratch.path(&format!("{CACHED}/snapshots/c0ffee/{file}")));
        assert!(cached.unwrap() == fs::read(testdata("encoder/tiny-bert").join(file)).unwrap());
    }
    assert_eq!(hub.encode(&scratch, "", "owner/tiny").ok(), links);
    assert_eq!(hub.take_requests(), [""; 0]);

    assert_eq!(
        hub.encode(&scratch, "HF_HUB_CACHE=other", "tiny").ok(),
        links
    );
    assert!(scratch.path("other/models--tiny/refs/main").exists());
}

#[test]
fn a_failed_download_is_explained_and_leaves_nothing_to_trip_over() {
    let scratch = Scratch::new();
    let encode = |fault, model| Hub::start(fault).encode(&scratch, "", model);
    encode(Fault::None, "owner/absent").fails(&["neither a folder nor a model", "HF_TOKEN"]);
    encode(Fault::HangsUp, "owner/tiny").fails(&["cannot download", "check the network"]);
    encode(Fault::CutsWeightsShort, "owner/tiny").fails(&["cannot download model.safetensors"]);
    encode(Fault::AnnouncesAnotherHash, "owner/tiny").fails(&["arrived damaged"]);
    assert_eq!(
        fs::read_dir(scratch.path(&format!("{CACHED}/blobs")))
            .unwrap()
            .count(),
        2
    );
    encode(Fault::None, "owner/tiny").ok();
}
