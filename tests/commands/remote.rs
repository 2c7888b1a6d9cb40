use crate::assert_near;
use crate::shell::{Running, Shell};
use std::io::{self, BufRead, BufReader};

/// A server on a free port of the loopback interface, and its address.
pub fn serve(shell: &Shell) -> (Running, String) {
    let (log, writer) = io::pipe().unwrap();
    let line = "serve --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0";
    let child = shell.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).spawn();
    let server = Running(child.unwrap());
    let mut lines = BufReader::new(log).lines().map_while(Result::ok);
    let address =
        lines.find_map(|line| Some(line.split_once("grpc=")?.1.split(' ').next()?.to_owned()));
    std::thread::spawn(move || lines.count());
    (server, address.unwrap())
}

#[test]
fn a_server_gives_the_same_answers_and_exit_codes() {
    let shell = Shell::new();
    let (_server, address) = serve(&shell);
    let run = |line: &str| shell.run(&format!("{line} --server {address}"));
    // A short budget goes by a unary call, and a long one by a stream.
    for budget in ["400ms", "20s"] {
        let response =
            run(&format!("solve chain.csv --deadline 8 --json --budget {budget}")).json();
        assert_near(response["plan"]["energy"].as_f64().unwrap(), 1.0);
    }
    run("solve chain.csv --deadline 1").fails(3, "try --deadline 4");
    run("solve chain.csv --deadline 8 --algorithm apx-d-speed").fails(2, "APX-D-speed");
    run("compare chain.csv --deadline 8").ok().prints("CVX-speed");
}

#[test]
fn a_server_that_is_gone_has_its_own_exit_code() {
    let shell = Shell::new();
    let (server, address) = serve(&shell);
    drop(server);
    let line = format!("solve chain.csv --deadline 8 --server {address}");
    shell.run(&line).fails(6, &address);
    shell.run(&format!("{line} --tls-ca absent.pem")).fails(2, "absent.pem");
}
