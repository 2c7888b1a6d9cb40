//! A `slackline serve` process on loopback, which is killed when it is dropped.

use slackline_client::Client;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tonic::transport::Channel;

pub const ANY_PORTS: [(&str, &str); 2] =
    [("SLACKLINE_LISTEN", "127.0.0.1:0"), ("SLACKLINE_METRICS_LISTEN", "127.0.0.1:0")];
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(5);

pub struct Server {
    pub address: String,
    pub admin: String,
    process: Child,
    log: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// Runs `command serve flags`, and waits until it listens.
    pub fn start(mut command: Command, flags: &str) -> Self {
        command.arg("serve").args(flags.split_whitespace()).envs(ANY_PORTS);
        let mut process = command.stderr(Stdio::piped()).spawn().expect("the binary must exist");
        let mut lines =
            BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let first = lines.next().unwrap_or_default();
        let words = first.split([' ', '=', '"']);
        let mut addresses = words.filter(|word| word.starts_with("127.0.0.1:")).map(String::from);
        let (address, admin) = (addresses.next(), addresses.next());
        let log = Arc::new(Mutex::new(vec![first.clone()]));
        let (address, admin) = (address.unwrap_or_default(), admin.unwrap_or_default());
        let server = Self { address, admin, process, log: log.clone() };
        assert!(first.contains("listening"), "the server did not start: {first}");
        std::thread::spawn(move || lines.for_each(|line| log.lock().unwrap().push(line)));
        server
    }

    /// A client that shows every refusal.
    pub fn client(&self) -> Client {
        Client::builder([&self.address]).retries(0).build().unwrap()
    }

    pub async fn channel(&self) -> Channel {
        Channel::from_shared(format!("http://{}", self.address)).unwrap().connect().await.unwrap()
    }

    /// The whole HTTP response.
    pub fn get(&self, path: &str) -> String {
        let (mut socket, mut response) = (TcpStream::connect(&self.admin).unwrap(), String::new());
        socket.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
        socket.read_to_string(&mut response).unwrap();
        response
    }

    /// The sum of the series that start with `prefix`.
    pub fn metric(&self, prefix: &str) -> f64 {
        let text = self.get("/metrics");
        let series = text.lines().filter(|line| line.starts_with(prefix));
        let values = series.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap());
        values.reduce(|a, b| a + b).unwrap_or_else(|| panic!("there is no {prefix}"))
    }

    pub async fn until(&self, holds: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !holds(self) {
            assert!(began.elapsed() < PATIENCE, "the condition never held: {:#?}", self.log());
            tokio::time::sleep(POLL).await;
        }
    }

    pub fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    /// How many lines of the log hold these words.
    pub fn logged(&self, words: &str) -> usize {
        self.log().iter().filter(|line| line.contains(words)).count()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub async fn exit(&mut self) -> ExitStatus {
        let began = Instant::now();
        loop {
            if let Some(status) = self.process.try_wait().unwrap() {
                return status;
            }
            assert!(began.elapsed() < PATIENCE, "the server did not exit");
            tokio::time::sleep(POLL).await;
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
