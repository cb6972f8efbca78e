//! The options that say where the node is and how to log in, and the node's own files for what they leave open.

use std::path::{Path, PathBuf};
use std::{env, io};

use simval_node::ChainKind;
use simval_node::follow::Credentials;

use super::conf::Conf;
use super::under_home;
use crate::input::read_text;
use crate::options::{ChainArgs, Network};
use crate::terminal::{self, Error};

const PASSWORD_VARIABLE: &str = "SIMVAL_RPC_PASSWORD";
const COOKIE: &str = ".cookie";

#[derive(clap::Args)]
#[command(next_help_heading = "The node")]
pub(super) struct NodeArgs {
    #[command(flatten)]
    pub(super) chain: ChainArgs,
    /// The address of the node's RPC server [default: http://127.0.0.1, at the configured or the network's port]
    #[arg(long)]
    url: Option<String>,
    /// The node's data folder, with its configuration and cookie files [default: the node's default]
    #[arg(long, value_name = "FOLDER")]
    datadir: Option<PathBuf>,
    /// The node's configuration file [default: bitcoin.conf or elements.conf in the data folder]
    #[arg(long, value_name = "FILE")]
    conf: Option<PathBuf>,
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

/// What a node's files say about it.
struct Installation {
    conf: Conf,
    /// Its `chain` setting.
    chain: String,
    /// The chain's subfolder of the data folder.
    folder: PathBuf,
}

impl NodeArgs {
    /// The node's address, and the credentials for it. Its files are read only if one of the two is not given.
    pub(super) fn locate(&self) -> Result<(String, Credentials), Error> {
        let given = match (&self.user, &self.cookie) {
            (Some(user), _) => {
                Some(Credentials::Password { user: user.clone(), password: self.password(user)? })
            }
            (None, cookie) => cookie.clone().map(Credentials::Cookie),
        };
        let (url, given) = match (self.url.clone(), given) {
            (Some(url), Some(credentials)) => return Ok((url, credentials)),
            open => open,
        };
        let datadir = match self.datadir.clone().map_or_else(|| self.default_datadir(), Ok) {
            // Without a home folder there is no configuration file, and only a cookie cannot be done without.
            Err(_) if given.is_some() => PathBuf::new(),
            datadir => datadir?,
        };
        let installation = self.installation(datadir)?;
        let url = url.map_or_else(|| installation.address(), Ok)?;
        Ok((url, given.unwrap_or_else(|| installation.credentials())))
    }

    fn is_bitcoin(&self) -> bool {
        self.chain.network().kind() == ChainKind::Bitcoin
    }

    fn default_datadir(&self) -> Result<PathBuf, Error> {
        let [bitcoin, elements] = if cfg!(target_os = "macos") {
            ["Library/Application Support/Bitcoin", "Library/Application Support/Elements"]
        } else if cfg!(windows) {
            ["AppData/Local/Bitcoin", "AppData/Local/Elements"]
        } else {
            [".bitcoin", ".elements"]
        };
        under_home(if self.is_bitcoin() { bitcoin } else { elements }, "--datadir")
    }

    /// The chain that `--network` names, unless it leaves the choice to the node's files.
    fn named_chain(&self) -> Option<&'static str> {
        self.chain
            .network
            .filter(|&network| network != Network::Elements)
            .map(|network| network.node_defaults().0)
    }

    /// The data folder and the chain, if `folder` is a chain's subfolder and no data folder.
    fn as_subfolder(&self, folder: &Path) -> Option<(PathBuf, String)> {
        let folder = folder.canonicalize().ok()?;
        let name = folder.file_name()?.to_str()?;
        let known = Network::all().filter(|network| network.kind() == self.chain.network().kind());
        let known =
            known.map(Network::node_defaults).find(|defaults| defaults.1 == name).map(|defaults| defaults.0);
        // An Elements node keeps its blocks in a subfolder on every chain.
        let chain = known.or((!self.is_bitcoin() && folder.join("blocks").is_dir()).then_some(name))?;
        let fits = self.named_chain().is_none_or(|named| named == chain) && !folder.join(name).exists();
        Some((folder.parent().filter(|_| fits)?.into(), chain.into()))
    }

    fn installation(&self, given: PathBuf) -> Result<Installation, Error> {
        let (datadir, of_folder) = self.as_subfolder(&given).unzip();
        let datadir = datadir.unwrap_or_else(|| given.clone());
        let name = if self.is_bitcoin() { "bitcoin.conf" } else { "elements.conf" };
        let mut conf = match &self.conf {
            Some(path) => Conf::read(path).map_err(|error| Error::Message(unreadable(path, &error)))?,
            None if datadir.as_os_str().is_empty() => Conf::default(),
            None => read_if_possible(&datadir.join(name)),
        };
        let datadir =
            conf.get("", "datadir").filter(|_| self.datadir.is_none()).map_or(datadir, PathBuf::from);
        let chain_of = |conf: &Conf| {
            let chain = self.named_chain().or(of_folder.as_deref()).or(conf.chain());
            chain.unwrap_or(self.chain.network().node_defaults().0).to_owned()
        };
        for included in conf.includes(&chain_of(&conf)) {
            conf.append(read_if_possible(&datadir.join(included)));
        }
        let chain = chain_of(&conf);
        let subfolder = defaults_of(&chain).map_or(&chain[..], |defaults| defaults.1);
        let folder = datadir.join(subfolder);
        // A chain's folder can be mounted or linked under any name.
        let is_given = of_folder.is_some() || (!folder.exists() && given.join(COOKIE).exists());
        let folder = if is_given { given } else { folder };
        if !is_given && self.datadir.is_some() {
            self.refuse_other_kind(&datadir)?;
        }
        Ok(Installation { conf, chain, folder })
    }

    /// Its cookie would be awaited for ever.
    fn refuse_other_kind(&self, datadir: &Path) -> Result<(), Error> {
        let is_running = |network: &Network| datadir.join(network.node_defaults().1).join(COOKIE).exists();
        let (same, other): (Vec<_>, Vec<_>) = Network::all()
            .filter(is_running)
            .partition(|network| network.kind() == self.chain.network().kind());
        match (&same[..], other.first()) {
            ([], Some(network)) => Err(Error::Message(format!(
                "{} is the data folder of another chain than was asked for: give --network {}",
                datadir.display(),
                network.name()
            ))),
            _ => Ok(()),
        }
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

impl Installation {
    fn address(&self) -> Result<String, Error> {
        let port = match self.conf.get(&self.chain, "rpcport") {
            Some(text) => {
                text.parse().map_err(|_| Error::of("rpcport in the node's configuration file is no port"))?
            }
            None => defaults_of(&self.chain).unwrap_or(Network::Elements.node_defaults()).2,
        };
        Ok(format!("http://127.0.0.1:{port}"))
    }

    /// A node with an `rpcpassword` writes no cookie.
    fn credentials(&self) -> Credentials {
        let get = |key| self.conf.get(&self.chain, key);
        match get("rpcpassword") {
            Some(password) => Credentials::Password {
                user: get("rpcuser").unwrap_or_default().into(),
                password: password.into(),
            },
            None => Credentials::Cookie(self.folder.join(get("rpccookiefile").unwrap_or(COOKIE))),
        }
    }
}

fn defaults_of(chain: &str) -> Option<(&'static str, &'static str, u16)> {
    Network::all().map(Network::node_defaults).find(|defaults| defaults.0 == chain)
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

/// A follower may be allowed to read the cookie and nothing else.
fn read_if_possible(path: &Path) -> Conf {
    Conf::read(path).unwrap_or_else(|error| {
        if error.kind() != io::ErrorKind::NotFound {
            terminal::complain(&format!("{}; going on without it", unreadable(path, &error)));
        }
        Conf::default()
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        node: NodeArgs,
    }

    /// The port, and the password or the cookie's path under the data folder. Nothing is called.
    fn located(files: &[(&str, &str)], datadir: &str, arguments: &str) -> String {
        let temporary = tempfile::tempdir().unwrap();
        let root = temporary.path().canonicalize().unwrap();
        for (name, text) in files {
            fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            fs::write(root.join(name), text).unwrap();
        }
        let datadir = root.join(datadir).display().to_string();
        let line = Line::parse_from(
            ["follow", "--datadir", &datadir].into_iter().chain(arguments.split_whitespace()),
        );
        let (url, credentials) = line.node.locate().unwrap();
        let login = match credentials {
            Credentials::Password { user, password } => format!("{user}:{password}"),
            Credentials::Cookie(path) => path.strip_prefix(root).unwrap().display().to_string(),
            _ => unreachable!(),
        };
        format!("{} {login}", url.strip_prefix("http://127.0.0.1:").unwrap())
    }

    #[test]
    fn each_network_has_its_port_and_cookie() {
        for (arguments, expected) in [
            ("", "8332 .cookie"),
            ("--network test", "18332 testnet3/.cookie"),
            ("--network liquid", "7041 liquidv1/.cookie"),
            ("--network liquidtestnet", "7039 liquidtestnet/.cookie"),
            ("--network elements", "7040 elementsregtest/.cookie"),
        ] {
            assert_eq!(located(&[], "", arguments), expected);
        }
    }

    #[test]
    fn the_configuration_file_gives_what_the_options_leave_open() {
        let bitcoin = [
            (
                "bitcoin.conf",
                "signet=1\nincludeconf=more.conf\n[signet]\nrpcport=5\n[test]\nrpccookiefile=mine",
            ),
            ("more.conf", "[signet]\nrpcuser=ann\nrpcpassword=pw"),
            ("signet/debug.log", ""),
        ];
        assert_eq!(located(&bitcoin, "", ""), "5 ann:pw");
        assert_eq!(located(&bitcoin, "signet", "--network signet"), "5 ann:pw");
        assert_eq!(located(&bitcoin, "", "--url http://127.0.0.1:6"), "6 ann:pw");
        assert_eq!(located(&bitcoin, "", "--network test"), "18332 testnet3/mine");
        let elements = [("elements.conf", "chain=mine\nmine.rpcport=7"), ("other/blocks/blk00000.dat", "")];
        assert_eq!(located(&elements, "", "--network elements"), "7 mine/.cookie");
        assert_eq!(located(&elements, "other", "--network elements"), "7040 other/.cookie");
    }

    #[test]
    fn a_data_folder_may_bear_the_name_of_its_network() {
        assert_eq!(located(&[("regtest/.cookie", "")], "regtest", ""), "18443 regtest/.cookie");
        let nested = [("regtest/regtest/.cookie", "")];
        assert_eq!(located(&nested, "regtest", "--network regtest"), "18443 regtest/regtest/.cookie");
    }
}
