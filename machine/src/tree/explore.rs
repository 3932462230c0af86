//! Builds a tree by running the reference machine on the unknown point, and cloning it at each query.
//!
//! The open edges take turns. So a tree that must be cut off is whole near its root, and an edge that
//! diverges starves no other.

use std::collections::VecDeque;

use lh_syntax::core::ConstructorId;

use super::{Cut, Label, Node, NodeId, Tree};
use crate::meter::Meter;
use crate::reference::{Configuration, Control, Halt, Runner, Value};
use crate::task::{Execute, conclude, set_up};
use crate::{Counts, Machine, Monitor, Options, Outcome, Stop, Task};

/// The queries after which a tree is too large. A 16-standard tree has just as many.
pub const MOST_QUERIES: u64 = (1 << 16) - 1;

/// The queries after which a path is too deep. Common JSON readers give up at 128 levels.
pub const MOST_QUERIES_ON_A_PATH: usize = 100;

/// With no step limit, the steps that the edges of a tree share after the first thousand of each.
/// It is then also the limit of each part of the set-up.
pub const SPARE_STEPS: u64 = 10_000_000;

/// The steps of one turn.
const TURN: u64 = 1_000;

/// An index counts as one more query for each so many bits, since the tree has to hold it.
const BITS_PER_QUERY: u64 = 1 << 10;

/// Why a predicate has no tree.
#[derive(Clone, Debug)]
pub enum NoTree {
    /// It can reach state or `memoise`, so one path could affect another.
    Stateful,
    /// It could not be evaluated. The outcome has no value, and no steps but those of the set-up.
    SetUp(Box<Outcome>),
}

impl Tree {
    /// Evaluates the predicate of a `#tree` and builds its tree, always on the reference machine.
    ///
    /// The step limit holds for each path, and the memory limit for all at once.
    pub fn explore(task: Task, options: &Options, monitor: &Monitor) -> Result<Tree, NoTree> {
        if task.entry.calculus.state || task.entry.calculus.memoise {
            return Err(NoTree::Stateful);
        }
        let (machine, mut limits) = (task.machine(options), options.limits);
        limits.steps.get_or_insert(SPARE_STEPS);
        let mut runner = Runner::new(task, machine, Meter::new(limits, monitor));
        let constant_steps = set_up(&mut runner, task, machine).map_err(NoTree::SetUp)?;
        let (predicate, counts) = runner.execute(task.entry.body, None);
        let setup_steps = constant_steps + counts.steps();
        let predicate = predicate.map_err(|stop| {
            NoTree::SetUp(Box::new(conclude(
                &runner,
                task,
                machine,
                (Err(stop), Counts::default()),
                setup_steps,
            )))
        })?;

        // No edge counts the initial handler's step, so the paths run without that handler.
        let mut configuration = runner.configuration.clone();
        configuration.reset(Machine::Base);
        configuration.set_control(Control::Apply(predicate, Value::Point));
        let evaluation_steps = counts.steps() - u64::from(machine == Machine::Handler);
        let mut explorer = Explorer {
            runner,
            tree: Tree {
                nodes: vec![],
                machine,
                setup_steps,
                evaluation_steps,
                queries_under_handler: false,
            },
            open: VecDeque::new(),
            path_limit: options.limits.steps,
            spare_steps: SPARE_STEPS,
            spare_queries: MOST_QUERIES,
        };
        explorer.open_edge(None, configuration, Path { steps: 0, responses: [0, 0] });
        while let Some(edge) = explorer.open.pop_front() {
            explorer.take_turn(edge);
        }
        Ok(explorer.tree)
    }
}

struct Explorer<'a> {
    runner: Runner<'a>,
    tree: Tree,
    open: VecDeque<Edge>,
    path_limit: Option<u64>,
    spare_steps: u64,
    spare_queries: u64,
}

/// An edge whose end is not yet known.
struct Edge {
    target: NodeId,
    configuration: Configuration,
    path: Path,
}

#[derive(Clone, Copy)]
struct Path {
    steps: u64,
    /// How many were `true`, and how many `false`.
    responses: [usize; 2],
}

impl Explorer<'_> {
    fn open_edge(&mut self, parent: Option<NodeId>, configuration: Configuration, path: Path) -> NodeId {
        let target = NodeId(self.tree.nodes.len());
        // This label stands if the edge never ends.
        let label = Label::Cut(Cut::Stopped(Stop::StepLimit(self.path_limit.unwrap_or(SPARE_STEPS))));
        self.tree.nodes.push(Node { steps: 0, label, parent });
        self.open.push_back(Edge { target, configuration, path });
        target
    }

    fn take_turn(&mut self, Edge { target, configuration, mut path }: Edge) {
        let allowance = match self.path_limit {
            Some(limit) => TURN.min(limit - path.steps),
            None if self.tree[target].steps == 0 => TURN,
            None => {
                let share = TURN.min(self.spare_steps);
                self.spare_steps -= share;
                share
            }
        };
        self.runner.configuration = configuration;
        let (halt, counts) = self.runner.advance(Some(allowance));
        path.steps += counts.steps();
        self.tree.nodes[target.0].steps += counts.steps();
        self.tree.nodes[target.0].label = match halt {
            Halt::Stop(Stop::StepLimit(_)) => {
                if allowance == TURN {
                    self.open.push_back(Edge {
                        target,
                        configuration: self.runner.configuration.clone(),
                        path,
                    });
                }
                return;
            }
            Halt::Stop(stop) => Label::Cut(Cut::Stopped(stop)),
            Halt::Value(answer) => Label::Answer(matches!(answer, Value::Construct(ConstructorId::INL, _))),
            Halt::Query(index) => self.branch(target, &index, path),
        };
    }

    /// Opens the two edges that leave a query.
    fn branch(&mut self, node: NodeId, index: &Value, path: Path) -> Label {
        // The two outermost paths go on regardless, to tell a large tree from an infinite one.
        let is_outermost = path.responses.contains(&0);
        if path.responses.iter().sum::<usize>() == MOST_QUERIES_ON_A_PATH {
            return Label::Cut(Cut::TooDeep);
        } else if self.spare_queries == 0 && !is_outermost {
            return Label::Cut(Cut::TooLarge);
        }
        let index = index.to_nat();
        self.spare_queries = self.spare_queries.saturating_sub(1 + index.bits() / BITS_PER_QUERY);
        self.tree.queries_under_handler |= self.runner.configuration.continuation().nth(1).is_some();
        let children = [true, false].map(|response| {
            let (mut configuration, mut path) = (self.runner.configuration.clone(), path);
            configuration.set_control(Control::Return(Value::from_bool(response)));
            path.responses[usize::from(!response)] += 1;
            self.open_edge(Some(node), configuration, path)
        });
        Label::Query(index, children)
    }
}
