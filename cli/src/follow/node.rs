//! The options that say where the node is, and how to log in.

use std::env;
use std::path::PathBuf;

use simval_node::follow::Credentials;

use super::under_home;
use crate::input::read_text;
use crate::options::Network;
use crate::terminal::Error;

const PASSWORD_VARIABLE: &str = "SIMVAL_RPC_PASSWORD";

/// The node's default data folder, under the home folder.
const DATADIR: &str = if cfg!(target_os = "macos") {
    "Library/Application Support/Bitcoin"
} else if cfg!(windows) {
    "AppData/Local/Bitcoin"
} else {
    ".bitcoin"
};

#[derive(clap::Args)]
#[command(next_help_heading = "The node")]
pub(super) struct NodeArgs {
    /// The network, which chooses the default port, cookie file and state file
    #[arg(long, value_enum, default_value_t = Network::Main)]
    pub(super) network: Network,
    /// The address of the node's RPC server [default: http://127.0.0.1 at the network's port]
    #[arg(long)]
    url: Option<String>,
    /// The node's data folder, where its cookie file lies [default: the node's default]
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["cookie", "user"])]
    datadir: Option<PathBuf>,
    /// The node's cookie file
    #[arg(long, value_name = "FILE", conflicts_with = "user")]
    cookie: Option<PathBuf>,
    /// Log in as this user, with the password in --password-file or else in $SIMVAL_RPC_PASSWORD
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// A file whose first line is the password
    #[arg(long, value_name = "FILE", requires = "user")]
    password_file: Option<PathBuf>,
}

impl NodeArgs {
    /// The network's subfolder of the node's data folder, and its RPC port.
    fn defaults(&self) -> (&'static str, u16) {
        match self.network {
            Network::Main => ("", 8332),
            Network::Test => ("testnet3", 18332),
            Network::Testnet4 => ("testnet4", 48332),
            Network::Signet => ("signet", 38332),
            Network::Regtest => ("regtest", 18443),
            Network::Liquid => ("liquidv1", 7041),
            Network::LiquidTestnet => ("liquidtestnet", 7039),
            Network::Elements => ("elementsregtest", 7040),
        }
    }

    pub(super) fn address(&self) -> String {
        self.url.clone().unwrap_or_else(|| format!("http://127.0.0.1:{}", self.defaults().1))
    }

    pub(super) fn credentials(&self) -> Result<Credentials, Error> {
        Ok(match (&self.user, &self.cookie) {
            (Some(user), _) => Credentials::Password { user: user.clone(), password: self.password(user)? },
            (None, Some(cookie)) => Credentials::Cookie(cookie.clone()),
            (None, None) => {
                let datadir = self.datadir.clone().map_or_else(|| under_home(DATADIR, "--datadir"), Ok)?;
                Credentials::Cookie(datadir.join(self.defaults().0).join(".cookie"))
            }
        })
    }

    fn password(&self, user: &str) -> Result<String, Error> {
        if user.contains(':') {
            return Err(Error::of("--user takes only a name, since a process list shows it"));
        }
        let Some(path) = &self.password_file else {
            let missing = |_| Error::Message(format!("--user needs --password-file or {PASSWORD_VARIABLE}"));
            return env::var(PASSWORD_VARIABLE).map_err(missing);
        };
        // The path is not repeated, in case the password itself was put there.
        let text = read_text(path)
            .map_err(|error| Error::Message(format!("cannot read the --password-file: {error}")))?;
        Ok(text.lines().next().unwrap_or_default().into())
    }
}
