//! A client for the JSON-RPC of Bitcoin Core and Elements.
//!
//! It talks to the given address and no other: it takes no proxy from the environment, and follows no redirect.
//! No error holds a credential, and neither [`Client`] nor [`Credentials`] can be printed.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, hint, io};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bitcoin::BlockHash;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use simval_platform::TryVec;
use ureq::http::Uri;

use super::Monitor;

/// Far more than `getblock` gives, unless a block spends many thousands of the longest scripts.
const ANSWER_BYTES_MAX: u64 = 1 << 31;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// A node answers nothing while it writes out its cache, which can take minutes.
const CALL_TIMEOUT: Duration = Duration::from_secs(600);
const BUSY: &str = "Work queue depth exceeded";

/// The node's error numbers.
pub(super) mod code {
    pub(crate) const MISCELLANEOUS: i64 = -1;
    pub(crate) const NOT_FOUND: i64 = -5;
    pub(crate) const OUT_OF_RANGE: i64 = -8;
    pub(crate) const WARMING_UP: i64 = -28;
    pub(crate) const INTERNAL: i64 = -32603;
}

/// How to prove to the node who is calling.
#[non_exhaustive]
pub enum Credentials {
    /// The node's cookie file. It is read for each call, since the node writes a new one at each start.
    Cookie(PathBuf),
    /// An account from the node's `rpcauth` or `rpcuser` setting.
    Password {
        /// The account's name.
        user: String,
        /// Its password.
        password: String,
    },
}

/// A call got no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum RpcError {
    #[error("the node's address must have the form http://HOST:PORT")]
    Address,
    #[error("the node's address must not hold a user or password, since a process list shows it")]
    CredentialsInAddress,
    #[error("cannot read the cookie file {}: {error}{}", path.display(), why_no_cookie(error))]
    #[non_exhaustive]
    Cookie { path: PathBuf, error: io::Error },
    #[error("no answer from {address}: {cause}")]
    #[non_exhaustive]
    Unreachable { address: String, cause: String },
    #[error("the node refused the {credentials}")]
    #[non_exhaustive]
    Unauthorised { credentials: &'static str },
    #[error("the node forbids {method} to this caller: see its rpcallowip and rpcwhitelist settings")]
    #[non_exhaustive]
    Forbidden { method: &'static str },
    #[error("the node answered {method} with error {code}: {message}")]
    #[non_exhaustive]
    Refused { method: &'static str, code: i64, message: String },
    #[error("the answer to {method} is too large to read, or for the memory that is left")]
    #[non_exhaustive]
    TooLarge { method: &'static str },
    #[error("the answer to {method} is not what a node gives: {cause}")]
    #[non_exhaustive]
    Malformed { method: &'static str, cause: String },
    #[error("the follower was stopped")]
    Stopped,
}

impl RpcError {
    /// Whether a node that is stopped, starting or busy would explain it.
    pub(super) fn is_transient(&self) -> bool {
        match self {
            Self::Cookie { error, .. } => error.kind() == io::ErrorKind::NotFound,
            Self::Unreachable { .. } | Self::Refused { code: code::WARMING_UP, .. } => true,
            _ => false,
        }
    }

    pub(super) fn malformed(method: &'static str, cause: impl ToString) -> Self {
        Self::Malformed { method, cause: cause.to_string() }
    }
}

/// A node deletes its cookie file when it stops, so that is the first sign of a node that is down.
fn why_no_cookie(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::NotFound => "; the node is down, or it uses a password or another data folder",
        _ => "",
    }
}

/// Turns the node's error number `expected` into no result.
pub(super) fn unless<T>(expected: i64, result: Result<T, RpcError>) -> Result<Option<T>, RpcError> {
    match result {
        Err(RpcError::Refused { code, .. }) if code == expected => Ok(None),
        other => other.map(Some),
    }
}

/// A connection to one node.
pub(super) struct Client {
    agent: ureq::Agent,
    answer_bytes_max: u64,
    address: Uri,
    credentials: Credentials,
    pub(super) monitor: Monitor,
}

#[derive(Deserialize)]
struct Answer<'a> {
    #[serde(borrow)]
    result: Option<&'a RawValue>,
    error: Option<Refusal>,
}

#[derive(Deserialize)]
struct Refusal {
    code: i64,
    message: String,
}

impl Client {
    /// Prepares calls to `http://HOST:PORT`. Nothing is sent yet.
    pub(super) fn new(address: &str, credentials: Credentials) -> Result<Self, RpcError> {
        if address.contains('@') {
            return Err(RpcError::CredentialsInAddress);
        }
        let address: Uri = address.parse().map_err(|_| RpcError::Address)?;
        let has_bad_port =
            address.port().is_none() && address.authority().map(|all| all.as_str()) != address.host();
        if address.scheme_str() != Some("http") || address.host().is_none_or(str::is_empty) || has_bad_port {
            return Err(RpcError::Address);
        }
        let config = ureq::Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_global(Some(CALL_TIMEOUT));
        let (agent, monitor) = (config.build().into(), Monitor::default());
        Ok(Self { agent, answer_bytes_max: ANSWER_BYTES_MAX, address, credentials, monitor })
    }

    /// The block at `height` of the node's chain, if that is long enough.
    pub(super) fn hash_at(&self, height: u32) -> Result<Option<BlockHash>, RpcError> {
        unless(code::OUT_OF_RANGE, self.call("getblockhash", json!([height])))
    }

    /// Calls `method` with an array of parameters.
    pub(super) fn call<T: DeserializeOwned>(
        &self,
        method: &'static str,
        parameters: Value,
    ) -> Result<T, RpcError> {
        if self.monitor.is_stopped() {
            return Err(RpcError::Stopped);
        }
        let login = self.login()?;
        let token = BASE64_STANDARD.encode(&login);
        // A server can say anything, even what it was just told in secret.
        let password = login.split_once(':').map_or(&login[..], |(_, password)| password);
        let redact = |text: String| {
            let secrets = [&token[..], password].into_iter().filter(|secret| !secret.is_empty());
            secrets
                .fold(text, |text, secret| text.replace(secret, "[hidden]"))
                .chars()
                .take(300)
                .collect::<String>()
        };
        let unreachable = |cause: String| RpcError::Unreachable { address: self.address.to_string(), cause };

        let request = json!({"jsonrpc": "1.0", "id": "simval", "method": method, "params": parameters});
        let post = self.agent.post(&self.address).header("Authorization", format!("Basic {token}"));
        self.monitor.update().call = Some((method, Instant::now()));
        let exchange =
            post.content_type("application/json").send(request.to_string()).and_then(|mut response| {
                let body = response.body_mut().with_config().limit(self.answer_bytes_max).read_to_vec()?;
                Ok((response.status().as_u16(), body))
            });
        self.monitor.update().call = None;
        let (status, body) = exchange.map_err(|error| match error {
            ureq::Error::BodyExceedsLimit(_) => RpcError::TooLarge { method },
            ureq::Error::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                RpcError::TooLarge { method }
            }
            error => unreachable(redact(error.to_string())),
        })?;
        match (status, &self.credentials) {
            (401, Credentials::Password { .. }) => {
                return Err(RpcError::Unauthorised { credentials: "user or password" });
            }
            (401, _) if self.login()? == login => {
                return Err(RpcError::Unauthorised { credentials: "cookie" });
            }
            (401, _) => return Err(unreachable("the node has just restarted".into())),
            (403, _) => return Err(RpcError::Forbidden { method }),
            (502..=504, _) => return Err(unreachable(format!("HTTP status {status}"))),
            // Older nodes give this status when they are busy.
            (500, _) if body.starts_with(BUSY.as_bytes()) => return Err(unreachable(BUSY.into())),
            _ => {}
        }
        // The parser aborts if memory runs out. What is made of a node's answer is less than twice as long as its text.
        let room = Vec::<u8>::try_with_room(body.len().saturating_mul(2));
        drop(hint::black_box(room).map_err(|_| RpcError::TooLarge { method })?);
        // The parser's own message may quote the answer.
        let malformed = |error: serde_json::Error| {
            RpcError::malformed(
                method,
                format!("HTTP status {status}, unexpected content at column {}", error.column()),
            )
        };
        match serde_json::from_slice(&body).map_err(malformed)? {
            Answer { error: Some(Refusal { code, message }), .. } => {
                Err(RpcError::Refused { method, code, message: redact(message) })
            }
            Answer { result, .. } if status == 200 => {
                serde_json::from_str(result.map_or("null", RawValue::get)).map_err(malformed)
            }
            Answer { .. } => Err(RpcError::malformed(method, format!("HTTP status {status}"))),
        }
    }

    /// `user:password`.
    fn login(&self) -> Result<String, RpcError> {
        match &self.credentials {
            Credentials::Password { user, password } => Ok(format!("{user}:{password}")),
            Credentials::Cookie(path) => match fs::read_to_string(path) {
                Ok(cookie) => Ok(cookie.trim_end().into()),
                Err(error) => Err(RpcError::Cookie { path: path.clone(), error }),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    /// A client whose server gives one answer.
    fn answered_by(head: &str, body: &str) -> Client {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let answer = format!("HTTP/1.1 {head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        thread::spawn(move || {
            let (mut stream, _) = listener.accept()?;
            stream.read_exact(&mut [0; 4])?;
            stream.write_all(answer.as_bytes())?;
            stream.read_to_end(&mut Vec::new())
        });
        Client::new(&address, Credentials::Password { user: "user".into(), password: "secret".into() })
            .unwrap()
    }

    fn error_of(client: &Client) -> RpcError {
        client.call::<u32>("getblockcount", json!([])).unwrap_err()
    }

    #[test]
    fn a_redirect_is_not_followed() {
        let elsewhere = answered_by("200 OK", r#"{"result":7}"#);
        for status in [302, 307] {
            let error =
                error_of(&answered_by(&format!("{status} Moved\r\nLocation: {}", elsewhere.address), ""));
            assert!(error.to_string().contains(&format!("HTTP status {status}")), "{error}");
        }
        assert_eq!(elsewhere.call::<u32>("getblockcount", json!([])).unwrap(), 7);
    }

    #[test]
    fn only_what_can_pass_is_waited_for() {
        assert!(error_of(&answered_by("503 Busy", "Work queue depth exceeded")).is_transient());
        assert!(error_of(&answered_by("500 Error", "Work queue depth exceeded")).is_transient());
        assert!(!error_of(&answered_by("500 Error", "Something else")).is_transient());
        assert!(!error_of(&answered_by("403 Forbidden", "")).is_transient());
        let client = Client { answer_bytes_max: 5, ..answered_by("200 OK", r#"{"result":7}"#) };
        let error = error_of(&client);
        assert!(matches!(error, RpcError::TooLarge { .. }) && !error.is_transient(), "{error}");
    }
}
