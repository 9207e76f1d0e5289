package org.deepsam.jobs.cli;

import java.util.List;
import java.util.Map;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.session.StatesAtRest;
import org.deepsam.solver.economy.Economy;
import picocli.CommandLine.Command;

@Command(
    name = "steady-state",
    description = "Find the steady state in each aggregate state, without a network.")
final class SteadyStateCommand extends ConfiguredCommand {
  @Override
  Result execute() {
    Job job = job();
    Economy economy = job.economy();
    StatesAtRest found = StatesAtRest.of(job.steadyStates(), console().progress("steady states"));
    found.warnings().forEach(console()::warn);
    return new Result(
        Map.of("states", found.states(), "warnings", found.warnings()),
        Columns.byObservable(economy, List.copyOf(found.states().keySet()), found.observed())
            .toString());
  }
}
