package org.deepsam.jobs.experiment;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.Job;
import org.deepsam.language.Calibration;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.firstorder.LinearSuitability;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Range;
import org.jspecify.annotations.Nullable;

/** Reads one scenario. A key that it lacks is taken from its experiment. */
final class ScenarioReader {
  private final Job base;
  private final Experiment experiment;
  private final SharedKeys shared;
  private final ConfigSettings own;

  ScenarioReader(Job base, Experiment experiment, SharedKeys shared, ConfigSettings own) {
    this.base = base;
    this.experiment = experiment;
    this.shared = shared;
    this.own = own;
  }

  private ConfigSettings with(String key) {
    return shared.source(own, key);
  }

  Scenario read(String name) {
    String sameAs = own.has("same-as") ? earlier(own, "same-as").name() : "";
    Config changes = sameAs.isEmpty() ? changes() : ConfigFactory.empty();
    requireUnlinked(changes);
    HeldTarget held = null;
    if (sameAs.isEmpty() && with("hold").has("hold")) {
      held = HeldTarget.read(with("hold").section("hold"), base.economy(), job(changes).economy());
      changes =
          ConfigFactory.parseMap(Map.of("parameters." + held.parameter(), held.value()))
              .withFallback(changes);
    }
    Map<String, Double> ownValues =
        sameAs.isEmpty() ? onTrainedNetwork(changes) : earlier(own, "same-as").ownValues();
    Job job =
        sameAs.isEmpty()
            ? job(ownValues.isEmpty() ? changes : ConfigFactory.empty())
            : earlier(own, "same-as").job();
    Economy economy = job.economy();
    if (!economy
        .series()
        .shapes()
        .entrySet()
        .containsAll(experiment.series().shapes().entrySet())) {
      throw own.error(
          "set",
          "changes the model so that it lacks one of the experiment's series, or has it in another"
              + " shape");
    }
    if (sameAs.isEmpty() && !with("calibrate").has("calibrate")) {
      economy
          .bounds()
          .whyOutside(economy.configuredPoint())
          .ifPresent(
              why -> {
                throw new BadInputException(
                    "an experiment runs at the values under parameters, but " + why);
              });
    }
    ConfigSettings starting = with("start");
    Scenario like =
        starting.isSection("start") && starting.has("start.like")
            ? earlier(starting, "start.like")
            : null;
    if (like != null) {
      StartReader.requireSameShape(starting, economy, like.job().economy());
      if (like.start().isDated()) {
        experiment.history().requireSameCells(starting, "start.like", economy);
      }
    }
    ScenarioStart start =
        like == null ? StartReader.read(starting, economy, experiment.history()) : like.start();
    double[] point =
        sameAs.isEmpty() && !with("calibrate").has("calibrate")
            ? Names.point(economy, ownValues, "set")
            : economy.bounds().centre();
    Method method = Method.read(with("method"), job);
    ScenarioPlan plan =
        new PlanReader(experiment, shared, own, economy)
            .read(job.training().seed(), start, point, method);

    if (method == Method.PERFECT_FORESIGHT) {
      requireForeseeable(economy, plan, start);
    }
    if (method == Method.LINEAR) {
      requireLinear(economy, plan);
    }
    Scenario scenario =
        new Scenario(
            name,
            job,
            start,
            plan,
            method,
            sameAs.isEmpty() ? calibration() : null,
            sameAs,
            like == null ? "" : like.name(),
            against(),
            ownValues,
            held);
    if (!scenario.against().isEmpty() && experiment.quantiles().length > 0) {
      requireJointSpread(scenario, experiment.scenario(scenario.against()));
    }
    return scenario;
  }

  /** A scenario keeps the job's calibration, which a change in one of these would move. */
  private void requireUnlinked(Config changes) {
    ConfigSettings starting = with("start");
    for (String name : Calibration.linked(base.config())) {
      if (changes.hasPath("parameters." + name)
          || changes.hasPath("free." + name)
          || (starting.isSection("start") && starting.has("start.parameters." + name))
          || (with("hold").has("hold") && with("hold").text("hold.parameter").equals(name))) {
        throw new BadInputException(
            own.path()
                + "set, start, hold and calibrate cannot change "
                + name
                + ", because the model's calibration varies with the parameters under free. Run"
                + " this experiment with those fixed under parameters, and with free = null.");
      }
    }
  }

  private String against() {
    if (!own.has("against")) {
      return "";
    }
    Scenario other = earlier(own, "against");
    if (!other.against().isEmpty()) {
      throw own.error(
          "against",
          "names "
              + other.name()
              + ", which is itself a difference from "
              + other.against()
              + ". Name a scenario without that key.");
    }
    return other.name();
  }

  private void requireLinear(Economy economy, ScenarioPlan plan) {
    LinearSuitability.require(economy);
    if (!plan.feedback()) {
      throw with("feedback")
          .error(
              "feedback",
              "is false, which the linear solution cannot follow. Give this scenario method ="
                  + " first-order or network");
    }
  }

  /** The quantiles of a difference need the two scenarios on the same shocks. */
  private void requireJointSpread(Scenario one, Scenario other) {
    long spreading =
        Stream.of(one, other)
            .filter(each -> each.method() == Method.LINEAR && each.plan().spreadsIfLinear())
            .count();
    if (spreading == 1
        && Stream.of(one, other)
            .anyMatch(each -> each.method() != Method.LINEAR && each.plan().isRandom())) {
      throw own.error(
          "against",
          "compares a linear scenario, which draws no paths, with one that does, so their"
              + " difference has no quantiles. Remove quantiles, or give both one method");
    }
    if (spreading == 2
        && !(one.plan().shocks().followsSameRule(other.plan().shocks())
            && Arrays.equals(rates(one), rates(other)))) {
      throw own.error(
          "against",
          "compares linear scenarios whose aggregate states switch differently, so their difference"
              + " has no quantiles. Remove quantiles, or give both the same path, chance and"
              + " rates");
    }
  }

  private static double[] rates(Scenario scenario) {
    Economy economy = scenario.job().economy();
    MarkovChain chain =
        economy.process().chainAt(Names.point(economy, scenario.ownValues(), "set"));
    return StationaryDistribution.generator(chain.size(), chain::rate).entries();
  }

  private void requireForeseeable(Economy economy, ScenarioPlan plan, ScenarioStart start) {
    int state = plan.shocks().first();
    if (plan.isRandom()
        || !plan.feedback()
        || plan.shocks().imposed().stream().anyMatch(spell -> spell.state() != state)) {
      throw with("method")
          .error(
              "method",
              "is perfect-foresight, which needs one state that lasts for ever, chance = [] and"
                  + " feedback");
    }
    if (economy.jumpsAtSwitches()
        && !(start instanceof ScenarioStart.Given)
        && !(start instanceof ScenarioStart.Steady steady && steady.state() == state)) {
      throw with("method")
          .error(
              "method",
              "is perfect-foresight, which cannot follow this model's jump at a switch of state."
                  + " Give the distribution after it, as start.distribution");
    }
  }

  private Config changes() {
    Config changes = own.has("set") ? own.block("set") : ConfigFactory.empty();
    changes =
        shared.settings.has("set") ? changes.withFallback(shared.settings.block("set")) : changes;
    if (with("calibrate").has("calibrate")) {
      changes = changes.withFallback(with("calibrate").block("calibrate.free").atKey("free"));
    }
    return changes;
  }

  private Job job(Config changes) {
    if (changes.isEmpty()) {
      return base;
    }
    EstimatedParameters estimate = experiment.estimate();
    return base.variant(
        estimate == null || changes.hasPathOrNull("free")
            ? changes
            : changes.withFallback(estimate.free(changes)));
  }

  /**
   * At an estimate, changes that only move free parameters within their bounds need no new
   * solution. Empty for any others.
   */
  private Map<String, Double> onTrainedNetwork(Config changes) {
    ParameterBounds bounds = base.economy().bounds();
    Map<String, Double> values = new HashMap<>();
    for (int p = 0; p < bounds.size() && experiment.estimate() != null; p++) {
      String key = "parameters." + bounds.names().get(p);
      if (changes.hasPath(key)
          && changes.getAnyRef(key) instanceof Number value
          && value.doubleValue() >= bounds.low()[p]
          && value.doubleValue() <= bounds.high()[p]) {
        values.put(bounds.names().get(p), value.doubleValue());
      }
    }
    return values.size() == countKeys(changes.root()) ? values : Map.of();
  }

  /** Unlike {@link Config#entrySet}, this counts a key that is set to null, which removes it. */
  private static int countKeys(ConfigObject object) {
    return object.values().stream()
        .mapToInt(value -> value instanceof ConfigObject inner ? countKeys(inner) : 1)
        .sum();
  }

  private Scenario.@Nullable Calibration calibration() {
    if (!with("calibrate").has("calibrate")) {
      return null;
    }
    ConfigSettings settings = with("calibrate").section("calibrate");
    List<String> all = experiment.series().entries();
    List<int[]> bySeries =
        (settings.isList("series") ? settings.texts("series") : List.of(settings.text("series")))
            .stream()
                .map(
                    name ->
                        IntStream.range(0, all.size())
                            .filter(
                                e ->
                                    experiment.series().nameAt(e).equals(name)
                                        || all.get(e).equals(name))
                            .toArray())
                .toList();
    int[] entries = bySeries.stream().flatMapToInt(Arrays::stream).toArray();
    if (entries.length == 0 || bySeries.stream().anyMatch(found -> found.length == 0)) {
      throw settings.error("series", "must be among the experiment's series");
    }
    int date =
        Experiment.wholeSteps(
            settings,
            "at",
            settings.number("at", Range.closed(0, experiment.years(experiment.steps()))),
            experiment.step());
    return settings.has("like")
        ? new Scenario.Calibration(entries, date, new double[0], earlier(settings, "like").name())
        : new Scenario.Calibration(
            entries, date, settings.numbers("values", entries.length, Range.ANY), "");
  }

  private Scenario earlier(ConfigSettings settings, String key) {
    return experiment.scenarios().stream()
        .filter(scenario -> scenario.name().equals(settings.text(key)))
        .findFirst()
        .orElseThrow(
            () ->
                settings.error(
                    key, "must name another scenario, which does not depend on this one"));
  }
}
