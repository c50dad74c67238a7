//! The one table of keys. It feeds the key handling, the help, the command bar and the manual.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyModifiers};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Action {
    Step,
    Back,
    Over,
    Out,
    Answer,
    Continue,
    Backwards,
    GoOn,
    Escape,
    Play,
    Faster,
    Slower,
    Restart,
    Rewind,
    Up,
    Down,
    Left,
    Right,
    Enter,
    PageUp,
    PageDown,
    Home,
    End,
    OpenAll,
    CloseAll,
    Why,
    NextWrong,
    PreviousWrong,
    Unify,
    Findings,
    Notes,
    Hunt,
    Expect,
    Tests,
    Suspects,
    Apply,
    Undo,
    Calls,
    Stack,
    Caller,
    Origin,
    Database,
    Counts,
    Breakpoint,
    Breakpoints,
    Search,
    NextHit,
    PreviousHit,
    GoTo,
    Definition,
    Return,
    SearchSource,
    Zoom,
    Diagram,
    Filter,
    Library,
    FullScreen,
    NextPane,
    PreviousPane,
    Mode,
    Query,
    Queries,
    Reset,
    Retype,
    NextMark,
    PreviousMark,
    Mark,
    Unmark,
    SaveLesson,
    Gallery,
    Export,
    Edit,
    Reload,
    Palette,
    Help,
    Quit,
    Interrupt,
    Suspend,
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Key {
    Plain(KeyCode),
    Control(char),
}

pub struct Binding {
    pub action: Action,
    /// Empty for an action that is only in the palette.
    pub keys: &'static [Key],
    /// A word for the command bar, and a phrase for the help.
    pub word: &'static str,
    pub does: &'static str,
}

macro_rules! key {
    ($c:literal) => {
        Key::Plain(Char($c))
    };
    ([$c:literal]) => {
        Key::Control($c)
    };
    ($code:ident) => {
        Key::Plain(KeyCode::$code)
    };
}

macro_rules! keys {
    (None) => {
        &[]
    };
    ($($key:tt)+) => {
        &[$(key!($key)),+]
    };
}

macro_rules! table {
    ($($title:literal { $($action:ident: $($key:tt)|+, $word:literal, $does:literal;)* })*) => {
        &[$(($title, &[$(Binding {
            action: Action::$action,
            keys: keys!($($key)+),
            word: $word,
            does: $does,
        },)*]),)*]
    };
}

pub const GROUPS: &[(&str, &[Binding])] = table! {
    "Run" {
        Step: 'n', "step", "one step forward";
        Back: 'p', "back", "one step back";
        Over: 's', "over", "step over this call";
        Out: 'O', "out", "step out of this clause";
        Answer: 'a' | ';', "answer", "run to the next answer";
        Continue: 'c', "continue", "run to a breakpoint or the end";
        Backwards: '<', "run back", "run back to a breakpoint";
        GoOn: '>', "go on", "go on past a limit or a refusal";
        Escape: Esc, "close", "interrupt; close what is open";
        Play: ' ', "play", "play by itself, and pause";
        Faster: '+' | '=', "faster", "play faster";
        Slower: '-', "slower", "play slower";
        Restart: '0', "restart", "go back to the start";
        Rewind: 'g', "rewind", "go back to the selected step";
        Breakpoint: 'b', "break", "breakpoint on this clause";
        Breakpoints: 'B', "breakpoints", "all kinds of breakpoint";
    }
    "Find the bug" {
        Why: 'w', "why", "why there is no answer";
        Hunt: 'H', "hunt", "hunt down a wrong answer";
        Expect: 'x', "expect", "state the answers that you expect";
        Tests: 'T', "tests", "the tests and their results";
        Suspects: 'X', "suspects", "the suspect clauses, with fixes";
        Apply: 'A', "fix", "apply a fix, after asking";
        Undo: 'U', "undo fix", "undo the last fix";
        NextWrong: ']', "next wrong", "next wrong step";
        PreviousWrong: '[', "last wrong", "previous wrong step";
        Unify: 'u', "unify", "this unification, rule by rule";
        Findings: 'C', "check", "type errors and warnings";
        Notes: 'i', "notes", "notes on this run";
        Mode: 't', "types", "types: strict, lenient, off";
    }
    "Look inside" {
        Calls: 'V', "calls", "calls and their results, or steps";
        Stack: 'S', "stack", "the stack and the choice points";
        Caller: '^', "caller", "go to the caller";
        Origin: 'y', "origin", "where a value came from";
        Database: 'D', "database", "the database at this step";
        Counts: '#', "costs", "counts, and the costliest predicates";
        Search: '/', "search", "search the tree or the source";
        NextHit: 'N', "next hit", "next hit";
        PreviousHit: 'P', "last hit", "previous hit";
    }
    "Move" {
        Up: Up | 'k', "up", "up";
        Down: Down | 'j', "down", "down";
        Left: Left | 'h', "fold", "fold; go to the parent";
        Right: Right | 'l', "open", "open; go to the first child";
        Enter: Enter, "open", "open or fold; explore";
        PageUp: PageUp, "page up", "a page up";
        PageDown: PageDown, "page down", "a page down";
        Home: Home, "top", "the first row";
        End: End, "bottom", "the last row";
        NextPane: Tab, "pane", "next pane";
        PreviousPane: BackTab, "pane", "previous pane";
    }
    "View" {
        OpenAll: 'E', "open all", "explore and open this subtree";
        CloseAll: 'W', "fold all", "fold this whole subtree";
        Zoom: 'z', "zoom", "this node as the root, and back";
        Diagram: 'v', "view", "outline or top-down diagram";
        Filter: 'F', "filter", "only answers, only wrong, all";
        Library: 'L', "library", "show or fold library steps";
        FullScreen: 'f', "full", "this pane at full screen";
    }
    "Queries and files" {
        Query: ':', "query", "type a new query";
        Queries: 'Q', "queries", "pick one of the file's queries";
        Reset: 'R', "reset", "forget what queries asserted";
        Retype: 'I', "retype input", "retype a line of input";
        Gallery: 'G', "gallery", "the gallery of examples";
        Export: 'e', "export", "export the view or the run";
        Edit: 'o', "edit", "open $EDITOR at this line";
        Reload: 'r', "reload", "reload (saving does it too)";
        Palette: '.' | ['p'], "find", "find an action by its name";
        Help: '?', "help", "help";
        Quit: 'q', "quit", "quit, or close a window";
        Interrupt: ['c'], "quit", "interrupt, or else quit";
        Suspend: ['z'], "suspend", "suspend";
    }
    "Source" {
        GoTo: '@', "go to", "find a predicate or a file";
        Definition: None, "definition", "go to a definition";
        Return: Backspace, "go back", "go back from there";
        SearchSource: None, "grep", "search the source";
    }
    "Lessons" {
        NextMark: 'm', "next mark", "go to the next mark";
        PreviousMark: 'M', "previous mark", "go to the previous mark";
        Mark: None, "mark", "mark this step, with a caption";
        Unmark: None, "unmark", "remove this mark";
        SaveLesson: None, "lesson", "save all this as a lesson";
    }
};

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|(_, bindings)| *bindings)
}

impl Key {
    pub fn name(self) -> String {
        match self {
            Key::Control(c) => format!("Ctrl-{}", c.to_ascii_uppercase()),
            Key::Plain(Char(' ')) => "Space".into(),
            Key::Plain(Char(c)) => c.into(),
            Key::Plain(KeyCode::BackTab) => "Shift-Tab".into(),
            Key::Plain(code) => format!("{code:?}"),
        }
    }
}

impl Binding {
    /// The names of its keys, or else what to type for it in the palette.
    pub fn key_names(&self) -> Vec<String> {
        match self.keys {
            [] => vec![format!(".{}", self.word)],
            keys => keys.iter().map(|key| key.name()).collect(),
        }
    }
}

impl Action {
    pub fn of(event: KeyEvent) -> Option<Action> {
        // Windows reports AltGr as Control with Alt.
        let control = event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT);
        let key = match event.code {
            Char(c) if control == KeyModifiers::CONTROL => Key::Control(c),
            code => Key::Plain(code),
        };
        bindings().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
    }

    /// Its first key, and its word.
    pub fn hint(self) -> (String, &'static str) {
        let binding = bindings().find(|binding| binding.action == self);
        binding.map(|binding| (binding.key_names().remove(0), binding.word)).unwrap_or_default()
    }
}
