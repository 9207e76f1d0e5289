package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.language.Calibration;
import org.deepsam.language.TextModel;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.simulator.LoadedLinear;
import org.deepsam.simulation.simulator.ShockPath;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Conservation;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.LinearSuitability;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.Engines;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.fit.SurrogateFitter;
import org.jspecify.annotations.Nullable;

/**
 * A configuration that has been read and checked in full.
 *
 * @param steadyStates of the job's economy, which every stage shares
 * @param linear whether {@code solver.method} asks for the linear solution, which has no network
 * @param plan before its time steps have been checked
 * @param objective null if there are no targets
 * @param data null unless there are moments of the data
 * @param likelihood null if there are no data
 * @param statedSample what {@code sampling.years} describes
 * @param checksums of every file that was read
 */
public record Job(
    Config config,
    SteadyStates steadyStates,
    String engine,
    boolean linear,
    SolverSettings training,
    SimulationPlan plan,
    SweepSettings sweep,
    @Nullable Objective objective,
    @Nullable DataBlock data,
    @Nullable LikelihoodBlock likelihood,
    @Nullable SampleDesign statedSample,
    VerifyTolerances verifyTolerances,
    Map<String, String> checksums,
    List<String> warnings) {
  /** The largest errors that {@code verify} accepts, as shares of the values and of their moves. */
  public record VerifyTolerances(double ofLevel, double ofMovement) {}

  public static Job read(ConfigSettings settings, Inputs inputs) {
    Economy economy = Economy.read(settings);
    requireConserved(economy);
    SteadyStates steadyStates = SteadyStates.atMeanState(economy);
    steadyStates.requireSolvable();
    String engine = settings.choice("solver.engine", Engines.NAMES);
    boolean linear = isLinear(settings, economy);
    SolverSettings training = SolverSettings.read(settings, economy);
    boolean byLikelihood = LikelihoodBlock.isMethod(settings);
    DataSeries series = settings.has("data") ? DataSeries.read(settings, inputs) : null;
    DataBlock data =
        series != null && !byLikelihood && settings.has("data.moments")
            ? DataBlock.read(settings, series)
            : null;
    LikelihoodBlock likelihood =
        series == null ? null : new LikelihoodBlock(settings, economy, series, data == null);
    List<String> warnings =
        new ArrayList<>(
            data != null
                ? data.warnings()
                : likelihood != null ? likelihood.checked().warnings() : List.of());
    if (!training.homotopy().isEmpty()) {
      warnings.add(
          "solver.homotopy is not used, because training starts from the first-order solution."
              + " Remove the key.");
    }
    SweepSettings sweep = SweepSettings.read(settings, economy, training.seed(), inputs);
    Sampling ofTargets = SamplingReader.ofTargets(settings);
    Sampling sampling = data == null ? ofTargets : data.design().sampling();
    SampleDesign stated = SamplingReader.design(settings, ofTargets);
    // Without shocks, every sample is the steady state.
    SampleDesign design = !economy.hasShocks() ? null : data == null ? stated : data.design();
    Objective objective =
        byLikelihood
            ? null
            : ObjectiveReader.read(settings, economy, data, sampling, design, inputs, warnings);
    if (linear) {
      LoadedLinear.requireCarried(steadyStates, sweep.moments(), settings.place("sweep.moments"));
      if (objective != null) {
        LoadedLinear.requireCarried(
            steadyStates,
            objective.targets().moments(),
            settings.place(data == null ? "targets" : "data"));
      }
    }
    SimulationPlan plan =
        new SimulationPlan(
            training.seed(),
            years(settings, economy),
            sampling,
            1,
            economy.diffusion().isRandom() && !settings.has("simulation.years"));
    plan.requireWholeLags(sweep.moments(), settings.place("sweep.moments"));
    VerifyTolerances verifyTolerances =
        new VerifyTolerances(
            settings.number("verify.tolerance", Range.POSITIVE, 2e-3),
            settings.number("verify.movement-tolerance", Range.POSITIVE, 0.05));
    // An experiment is checked when it is asked for, since an included one may not fit this model.
    settings.skip("experiments");
    settings.ledger().rejectUnknown();
    Engines.requireAvailable(engine);
    return new Job(
        settings.config(),
        steadyStates,
        engine,
        linear,
        training,
        plan,
        sweep,
        objective,
        data,
        likelihood,
        data == null ? design : null,
        verifyTolerances,
        inputs.checksums(),
        warnings);
  }

  /** Another model or training, with every parameter fixed that the changes do not free. */
  public Job variant(Config changes) {
    Config fixed = config.withoutPath("free");
    Config changed =
        changes.hasPath("model")
            ? Calibration.apply(changes.withFallback(Calibration.without(fixed)))
            : changes.withFallback(fixed);
    ConfigSettings settings = new ConfigSettings(changed);
    Economy other = Economy.read(settings);
    requireConserved(other);
    boolean otherIsLinear = isLinear(settings, other);
    SolverSettings otherTraining = SolverSettings.read(settings, other);
    for (String key :
        List.of(
            "solver.engine",
            "sweep",
            "surrogate",
            "targets",
            "data",
            "sampling",
            "estimate",
            "filter",
            "simulation",
            "verify",
            "experiments")) {
      if (changes.hasPath(key)) {
        throw settings.error(key, "is the same for the whole job, and a scenario cannot set it");
      }
      settings.skip(key);
    }
    settings.ledger().rejectUnknown();
    return new Job(
        changed,
        SteadyStates.atMeanState(other),
        engine,
        otherIsLinear,
        otherTraining,
        plan,
        sweep,
        null,
        null,
        null,
        null,
        verifyTolerances,
        checksums,
        warnings);
  }

  /** The same job, with a training region that reaches a departure from the steady state. */
  public Job reaching(double[] departure) {
    return with(config, steadyStates, linear, training.reaching(departure));
  }

  /** The same job, with other values under {@code parameters}. */
  public Job at(Config parameters) {
    Config changed = parameters.withFallback(config);
    return with(
        changed,
        SteadyStates.atMeanState(Economy.read(new ConfigSettings(changed))),
        linear,
        training);
  }

  private Job with(
      Config config, SteadyStates steadyStates, boolean linear, SolverSettings training) {
    return new Job(
        config,
        steadyStates,
        engine,
        linear,
        training,
        plan,
        sweep,
        objective,
        data,
        likelihood,
        statedSample,
        verifyTolerances,
        checksums,
        warnings);
  }

  /** The same job, solved by the network. */
  public Job global() {
    return with(config, steadyStates, false, training);
  }

  public Job risklessTwin() {
    return variant(ConfigFactory.parseString("solver.riskless = true"));
  }

  private static boolean isLinear(ConfigSettings settings, Economy economy) {
    boolean linear =
        settings.choice("solver.method", List.of("network", "linear")).equals("linear");
    if (linear) {
      LinearSuitability.require(economy);
    }
    return linear;
  }

  private static void requireConserved(Economy economy) {
    if (economy.model() instanceof TextModel text) {
      Conservation.firstLeak(economy)
          .ifPresent(
              leak -> {
                throw text.errorAtTotal(leak.total(), leak.problem());
              });
      if (Conservation.keepsUndeclaredMass(economy)) {
        throw text.errorAtDistribution(
            "The drift preserves the total mass, so the steady state would depend on the guess."
                + " State that mass, as in: distribution g[a] total 1. For several distributions:"
                + " conserve sum(g) + u = 1.");
      }
    }
  }

  private static double years(ConfigSettings settings, Economy economy) {
    MarkovChain chain = economy.process().reference();
    double[] shares = economy.stationary().shares();
    double years =
        settings.number(
            "simulation.years",
            Range.closed(1, 100_000),
            SimulationPlan.defaultYears(chain, shares, economy.diffusion()));
    if (economy.diffusion().isRandom()
        && settings.has("simulation.years")
        && years > SimulationPlan.mostYears(economy.diffusion())) {
      throw settings.error(
          "simulation.years",
          "gives more than "
              + SimulationPlan.MAX_INCREMENTS
              + " increments of the Brownian shocks, which is the limit");
    }
    if (ShockPath.expectedSpells(chain, shares, years) > ShockPath.MAX_SPELLS) {
      throw settings.error(
          "simulation.years",
          "gives more than " + ShockPath.MAX_SPELLS + " spells, which is the limit");
    }
    return years;
  }

  /** The targets, then whatever else the configuration asks the sweep to record. */
  public List<Moment> wantedMoments() {
    return Stream.concat(
            objective == null ? Stream.empty() : objective.targets().moments().stream(),
            sweep.moments().stream())
        .toList();
  }

  public Economy economy() {
    return steadyStates.economy();
  }

  /** Whether {@code estimate.method} is the likelihood. */
  public boolean usesLikelihood() {
    return LikelihoodBlock.isMethod(new ConfigSettings(config));
  }

  public LikelihoodBlock requireLikelihood() {
    if (likelihood == null) {
      throw new BadInputException("the filter needs series. Add them under data.series.");
    }
    return likelihood;
  }

  /** Refuses data or a model that the filter cannot take. */
  public Observations observations() {
    return requireLikelihood().checked().data();
  }

  public void requireSweepable() {
    Economy economy = economy();
    if (economy.bounds().size() == 0) {
      throw new BadInputException(
          "no parameter is free, so there is nothing to sweep or estimate. Add bounds, such as"
              + " free."
              + economy.parameters().stream().map(Parameter::name).findFirst().orElse("NAME")
              + " = [low, high].");
    }
    economy.process().requireStationary();
  }

  public Objective requireEstimable() {
    requireSweepable();
    if (objective == null) {
      throw new BadInputException(
          likelihood != null
              ? "there is nothing to match. List some moments under data.moments, or set"
                  + " estimate.method = likelihood."
              : "there is nothing to match. Set targets to a file of moments, or add a data"
                  + " block.");
    }
    if (sweep.design().draws() < SurrogateFitter.MIN_DRAWS) {
      throw new BadInputException(
          "sweep.draws gives "
              + sweep.design().draws()
              + " draws, but the surrogate needs at least "
              + SurrogateFitter.MIN_DRAWS);
    }
    return objective;
  }
}
