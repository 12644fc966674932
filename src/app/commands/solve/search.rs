//! The usual question: one solution, or that there is none, and perhaps why.

use std::{borrow::Cow, io, path::PathBuf, sync::Arc};

use tailcut_instances::{Compression, Format, Lit, Problem, Writer};
use tailcut_predictor::store::write_whole;

use super::{
    calls, core_file,
    flags::Args,
    job::{Job, Question, without_winner},
    progress_display::ProgressDisplay,
};
use crate::{
    Answer, Interrupt, Outcome, Solution, Stop,
    app::{
        commands::{Failure, answer::Findings},
        output, progress,
        proof_file::ProofFile,
    },
    forecast,
    search::{instance::Instance, monitor::Monitor, solve::Solve},
};

/// The flags, checked before the problem is read.
pub(super) struct Plan {
    solve: Solve,
    proof_file: Option<ProofFile>,
}

impl Plan {
    pub(super) fn new(job: &Job<'_>) -> Result<Self, Failure> {
        let args = &job.args;
        let proof_file =
            args.proof.as_ref().map(|path| ProofFile::new(path, args.inputs())).transpose()?;
        let proof = args.proof.iter().filter(|_| matches!(proof_file, Some(ProofFile::File(_))));
        output::check_distinct(
            args.core.iter().chain(&args.out).chain(proof).map(PathBuf::as_path),
            args.inputs(),
        )?;
        let solve = args.solve()?;
        Ok(Self { solve: Solve { threads: job.threads.or(solve.threads), ..solve }, proof_file })
    }

    pub(super) fn run(
        self,
        job: &Job<'_>,
        question: &Question,
    ) -> Result<(Outcome, Findings), Failure> {
        let (args, solve) = (&job.args, self.solve.clone());
        if args.out.is_some() && matches!(*question.problem, Problem::Cnf(_)) {
            return Err(
                "--out writes a completed square; for a formula, redirect the output".into()
            );
        }
        let (outcome, mut findings) = if question.assumptions.is_empty() {
            (self.race(job, question)?, Findings::default())
        } else {
            calls::answer_one(job, question)?
        };
        findings.reason = reason(args, question, &outcome.answer);
        match (&outcome.answer, &args.core) {
            (Answer::Unsatisfiable, Some(path)) => {
                let failed = findings.failed.iter().flatten().copied().filter_map(Lit::from_dimacs);
                findings.core =
                    Some(core_file::write(job, question, failed.collect(), solve, path)?)
            }
            (Answer::Satisfiable(Solution::Square(completion)), _) => {
                args.reading
                    .broken_boxes(&question.problem, completion)
                    .into_iter()
                    .for_each(job.remark);
                if let Some(path) = &args.out {
                    let writer = Writer::new(Format::of_path(path).unwrap_or(Format::Grid))
                        .compression(Compression::of_path(path));
                    write_whole(path, |file| writer.write(&completion.clone().into(), file))?;
                }
            }
            _ => {}
        }
        Ok((outcome, findings))
    }

    /// Searches on another thread, which is left behind as soon as a limit is reached.
    pub(super) fn race(mut self, job: &Job<'_>, question: &Question) -> Result<Outcome, Failure> {
        let (monitor, abandon) = (Arc::new(Monitor::default()), Interrupt::new());
        self.solve.interrupt = abandon.clone();
        let writes_to_output =
            self.proof_file.as_ref().is_some_and(|file| !matches!(file, ProofFile::File(_)));
        let other_files = job.args.inputs().chain(&job.args.proof);
        let mut display =
            ProgressDisplay::new(job.line.clone(), job.args.progress.as_deref(), other_files)?;
        let solved = job.watchdog.run({
            let (args, monitor, start) =
                (Arc::clone(&job.args), Arc::clone(&monitor), job.watchdog.start);
            let (name, problem) = (question.name.clone(), Arc::clone(&question.problem));
            move || {
                display.reading_seconds = start.elapsed().as_secs_f64();
                self.search(&args, &Instance::new(name, Cow::Borrowed(&problem)), &monitor, display)
            }
        });
        job.line.finish_and_clear();
        if matches!(solved, Ok(Err(_))) && writes_to_output {
            // This keeps the search from writing more of its proof after the answer.
            std::mem::forget(io::stdout().lock());
        }
        abandon.raise();
        solved?.unwrap_or_else(|stop| {
            Ok(Outcome {
                warnings: monitor.warnings(),
                ..without_winner(Answer::Unknown(stop), monitor.stats())
            })
        })
    }

    fn search(
        self,
        args: &Args,
        instance: &Instance<'_>,
        monitor: &Monitor,
        mut display: ProgressDisplay,
    ) -> Result<Outcome, Failure> {
        let Self { solve, proof_file } = self;
        let (writer, compressor) = proof_file.map(|file| file.create()).transpose()?.unzip();
        let proof = writer.map(|writer| args.proof_format.writing_to(writer));
        let outcome = if display.is_seen() {
            forecast::follow(&solve, instance, proof, monitor, |progress| display.show(progress))
        } else {
            if args.model.is_some() && !solve.config.resolved(instance).strategy.is_learned() {
                progress::warn(
                    "the model decides no restart here: add --strategy adaptive to use it",
                );
            }
            solve.run(instance, proof, monitor, None)
        };
        // Its error is the cause of any that the search met while writing to it.
        compressor.map_or(Ok(()), |compressor| compressor.finish())?;
        Ok(outcome?)
    }
}

fn reason(args: &Args, question: &Question, answer: &Answer) -> Option<String> {
    match answer {
        Answer::Unsatisfiable => question.contradiction(),
        Answer::Unknown(Stop::WorkLimit) => args.shard.map(|shard| {
            format!(
                "shard {shard} holds no solution, and others are not finished; \
                 the same command without --shard uses all that they have written"
            )
        }),
        _ => None,
    }
}
