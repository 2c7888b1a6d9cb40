//! The server's flags and environment variables.

use bytesize::ByteSize;
use clap::{Args, ValueEnum, value_parser};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

/// How many requests may wait in a lane for each of its workers, unless `--queue` says otherwise.
const QUEUE_PER_WORKER: usize = 128;
const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

/// The server's settings. Flatten it into a `clap` command to get one.
#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None)]
pub struct Config {
    /// Where to serve gRPC. Port 0 takes any free port, and the log says which
    #[arg(long, env = "SLACKLINE_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:50051")]
    pub(crate) listen: String,

    /// Where to serve /metrics, /livez and /readyz, over plain HTTP
    #[arg(long, env = "SLACKLINE_METRICS_LISTEN", value_name = "ADDR")]
    #[arg(default_value = "127.0.0.1:9464")]
    pub(crate) metrics_listen: String,

    /// Solves that run at once in each lane [default: the CPUs that this process may use]
    #[arg(long, env = "SLACKLINE_WORKERS", value_name = "N", help_heading = "Capacity")]
    #[arg(value_parser = value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,

    /// Requests that may wait in each lane [default: 128 for each worker]
    #[arg(long, env = "SLACKLINE_QUEUE", value_name = "N", help_heading = "Capacity")]
    queue: Option<u32>,

    /// Memory for all requests in progress and replies not yet read
    #[arg(long, env = "SLACKLINE_MAX_MEMORY", value_name = "SIZE", help_heading = "Capacity")]
    #[arg(default_value = "1536MiB", value_parser = size)]
    pub(crate) max_memory: usize,

    /// The largest request, as encoded, and once inflated if it is compressed
    #[arg(long, env = "SLACKLINE_MAX_MESSAGE", value_name = "SIZE", help_heading = "Capacity")]
    #[arg(default_value = "128MiB", value_parser = size)]
    pub(crate) max_message: usize,

    /// The longest that one request may take, whatever its budget
    #[arg(long, env = "SLACKLINE_MAX_BUDGET", value_name = "TIME", help_heading = "Capacity")]
    #[arg(default_value = "60s", value_parser = positive_time)]
    pub(crate) max_budget: Duration,

    /// Stream calls that may be open at once
    #[arg(long, env = "SLACKLINE_MAX_STREAMS", value_name = "N", help_heading = "Capacity")]
    #[arg(default_value_t = 1024, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub(crate) max_streams: u32,

    /// gRPC connections that may be open at once
    #[arg(long, env = "SLACKLINE_MAX_CONNECTIONS", value_name = "N", help_heading = "Capacity")]
    #[arg(default_value_t = 4096, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub(crate) max_connections: u32,

    /// Close a connection that has not finished its TLS and HTTP/2 handshakes after this long
    #[arg(long, env = "SLACKLINE_HANDSHAKE_TIMEOUT", value_name = "TIME")]
    #[arg(default_value = "10s", value_parser = positive_time, help_heading = "Lifecycle")]
    pub(crate) handshake_timeout: Duration,

    /// Ask clients to reconnect after this long, so that new replicas get traffic. 0s: never
    #[arg(long, env = "SLACKLINE_MAX_CONNECTION_AGE", value_name = "TIME")]
    #[arg(default_value = "5m", value_parser = time, help_heading = "Lifecycle")]
    pub(crate) max_connection_age: Duration,

    /// After SIGTERM, keep admitting for this long while not ready, for load balancers to notice
    #[arg(long, env = "SLACKLINE_SHUTDOWN_DELAY", value_name = "TIME")]
    #[arg(default_value = "0s", value_parser = time, help_heading = "Lifecycle")]
    pub(crate) shutdown_delay: Duration,

    /// Then answer every admitted request and exit within this long
    #[arg(long, env = "SLACKLINE_SHUTDOWN_GRACE", value_name = "TIME")]
    #[arg(default_value = "5s", value_parser = positive_time, help_heading = "Lifecycle")]
    pub(crate) shutdown_grace: Duration,

    /// Serve gRPC over TLS with this PEM certificate chain. Changed TLS files are reloaded
    #[arg(long, env = "SLACKLINE_TLS_CERT", value_name = "FILE", help_heading = "TLS")]
    #[arg(requires = "tls_key")]
    pub(crate) tls_cert: Option<PathBuf>,

    /// The certificate's PEM private key
    #[arg(long, env = "SLACKLINE_TLS_KEY", value_name = "FILE", help_heading = "TLS")]
    #[arg(requires = "tls_cert")]
    pub(crate) tls_key: Option<PathBuf>,

    /// Require client certificates signed by an authority in this PEM file (mutual TLS)
    #[arg(long, env = "SLACKLINE_TLS_CLIENT_CA", value_name = "FILE", help_heading = "TLS")]
    #[arg(requires = "tls_cert")]
    pub(crate) tls_client_ca: Option<PathBuf>,

    /// The form of the log, which goes to standard error
    #[arg(long, env = "SLACKLINE_LOG_FORMAT", value_name = "FORMAT", help_heading = "Logging")]
    #[arg(value_enum, default_value_t = LogFormat::Text)]
    pub(crate) log_format: LogFormat,

    /// How much to log. At info: requests that fail or carry a traceparent. At debug: all
    #[arg(long, env = "SLACKLINE_LOG_LEVEL", value_name = "LEVEL", help_heading = "Logging")]
    #[arg(value_enum, default_value_t = LogLevel::Info, ignore_case = true)]
    pub(crate) log_level: LogLevel,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum LogFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum LogLevel {
    Off,
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

impl Config {
    /// The standard library's count heeds CPU affinity and the cgroup's quota.
    pub(crate) fn workers(&self) -> usize {
        let cpus = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.workers.map_or_else(cpus, usize::from)
    }

    pub(crate) fn queue(&self) -> usize {
        self.queue.map_or_else(|| QUEUE_PER_WORKER * self.workers(), |queue| queue as usize)
    }
}

fn size(text: &str) -> Result<usize, String> {
    let size = text.parse::<ByteSize>().map_err(|_| "give a size such as 64MiB or 2GiB")?;
    let bytes = usize::try_from(size.as_u64()).ok();
    bytes.filter(|bytes| (1024..=usize::MAX / 4).contains(bytes)).ok_or_else(|| {
        format!("{size} is not a usable size: give at least 1KiB, with a unit, such as 64MiB")
    })
}

fn time(text: &str) -> Result<Duration, String> {
    let time = humantime::parse_duration(text).ok().filter(|&time| time <= LONGEST_TIME);
    time.ok_or_else(|| "give a time of up to a year with a unit, such as 250ms, 5s or 2m".into())
}

fn positive_time(text: &str) -> Result<Duration, String> {
    Some(time(text)?).filter(|time| !time.is_zero()).ok_or_else(|| "it must be above 0".into())
}
