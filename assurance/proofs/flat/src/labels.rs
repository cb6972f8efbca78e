//! Labels: names for bits whose values are not known.

use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(u32);

impl Label {
    /// In a value of the program: a cell that has no meaning, so that the code may put anything there.
    pub(crate) const PADDING: Self = Self(2);
    /// In the memory of the code: a bit that may be anything, so that it is right only as padding.
    pub(crate) const JUNK: Self = Self(3);

    pub(crate) fn of(bit: bool) -> Self {
        Self(bit.into())
    }
}

/// A branch of the code. They are numbered from 1, in the order in which their arms are merged.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Branch(u32);

/// One of two labels, by the way that a branch went. Neither depends on that branch, or on a later one.
type Choice = (Branch, [Label; 2]);

pub(crate) struct Labels {
    /// What each label chooses between. One that is no choice has the branch 0.
    choices: Vec<Choice>,
    by_choice: HashMap<Choice, Label>,
    last_branch: Branch,
    known_to_fit: HashSet<[Label; 2]>,
}

impl Labels {
    pub(crate) fn new() -> Self {
        let choices = (0..=Label::JUNK.0).map(|label| (Branch(0), [Label(label); 2])).collect();
        Self {
            choices,
            by_choice: HashMap::default(),
            last_branch: Branch(0),
            known_to_fit: HashSet::default(),
        }
    }

    /// Labels for bits that may be anything, and are the same wherever they turn up.
    pub(crate) fn fresh(&mut self, count: usize) -> Vec<Label> {
        let labels = Vec::from_iter((self.choices.len()..).take(count).map(|label| Label(label as u32)));
        self.choices.extend(labels.iter().map(|&label| (Branch(0), [label; 2])));
        labels
    }

    pub(crate) fn next_branch(&mut self) -> Branch {
        self.last_branch.0 += 1;
        self.last_branch
    }

    pub(crate) fn choose(&mut self, branch: Branch, sides @ [left, right]: [Label; 2]) -> Label {
        if left == right {
            return left;
        }
        *self.by_choice.entry((branch, sides)).or_insert_with(|| {
            self.choices.push((branch, sides));
            Label(self.choices.len() as u32 - 1)
        })
    }

    /// Whether `found` is the bit `meant`, whichever way each branch went, or `meant` is padding there.
    pub(crate) fn fits(&mut self, meant: Label, found: Label) -> bool {
        if meant == found || meant == Label::PADDING {
            return true;
        }
        let (mut pending, mut seen) = (vec![[meant, found]], HashSet::default());
        while let Some(pair @ [meant, found]) = pending.pop() {
            if meant == found
                || meant == Label::PADDING
                || self.known_to_fit.contains(&pair)
                || !seen.insert(pair)
            {
                continue;
            }
            let choices = pair.map(|label| self.choices[label.0 as usize]);
            let latest = choices[0].0.max(choices[1].0);
            if latest == Branch(0) {
                return false;
            }
            let on_side = |side: usize| {
                [0, 1].map(|i| if choices[i].0 == latest { choices[i].1[side] } else { pair[i] })
            };
            pending.extend([on_side(0), on_side(1)]);
        }
        self.known_to_fit.extend(seen);
        true
    }
}
