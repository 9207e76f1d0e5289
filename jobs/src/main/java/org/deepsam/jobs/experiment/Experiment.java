package org.deepsam.jobs.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.jobs.config.Job;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;
import org.jspecify.annotations.Nullable;

/**
 * One entry under {@code experiments}, checked in full.
 *
 * @param series each observable or detail that is reported, with its axes
 * @param units the first gives the series their plain names
 * @param job with the parameters that the experiment runs at
 * @param estimate null if those are the configured ones
 */
public record Experiment(
    String name,
    String title,
    Layout series,
    double step,
    int steps,
    List<Unit> units,
    double[] quantiles,
    List<Scenario> scenarios,
    Job job,
    @Nullable EstimatedParameters estimate,
    @Nullable Welfare welfare,
    SmoothedHistory history) {
  private static final int MAX_STEPS = 10_000;
  private static final int MAX_SCENARIOS = 20;
  private static final long MAX_ROWS = 2_000_000;

  public static Experiment read(Job job, String name) {
    return read(job, name, null);
  }

  public static Experiment read(Job job, String name, @Nullable EstimatedParameters estimate) {
    return read(job, name, estimate, SmoothedHistory.atRest(job));
  }

  public static Experiment read(
      Job job, String name, @Nullable EstimatedParameters estimate, SmoothedHistory history) {
    ConfigSettings all = new ConfigSettings(job.config().withOnlyPath("experiments"));
    List<String> names = all.names("experiments");
    if (!names.contains(name)) {
      throw new BadInputException(
          "the configuration has no experiment " + name + ". " + Text.suggest(name, names));
    }
    if (!name.matches("\\w[\\w-]*")) {
      throw all.error(
          "experiments",
          "has \""
              + name
              + "\", but a name becomes a folder and may hold only letters, digits, - and _");
    }
    return read(
        estimate == null ? job : job.at(estimate.values()),
        name,
        new ConfigSettings(job.config().withOnlyPath("experiments." + name)),
        estimate,
        history);
  }

  /** {@code root} holds this experiment and nothing else. */
  static Experiment read(
      Job job,
      String name,
      ConfigSettings root,
      @Nullable EstimatedParameters estimate,
      SmoothedHistory history) {
    ConfigSettings settings = root.section("experiments." + name);
    double years = settings.number("years", new Range(0, false, 400, true));
    OptionalInt months =
        settings.has("step") ? TimeSeries.monthsIn(settings.text("step")) : OptionalInt.empty();
    double step =
        months.isPresent()
            ? months.getAsInt() / 12.0
            : settings.number("step", Range.closed(years / MAX_STEPS, years), years / 100);
    Experiment outline =
        new Experiment(
            name,
            settings.has("title") ? settings.text("title") : name,
            series(settings, job.economy()),
            step,
            wholeSteps(settings, "years", years, step),
            units(settings),
            settings.has("quantiles")
                ? settings.numbers("quantiles", settings.count("quantiles"), Range.open(0, 1))
                : new double[0],
            new ArrayList<>(),
            job,
            estimate,
            settings.has("welfare")
                ? Welfare.read(settings.section("welfare"), job.economy())
                : null,
            history);
    Map<String, ConfigSettings> scenarios = settings.named("scenarios");
    long rows =
        (long) Math.max(1, scenarios.size())
            * (outline.steps + 1)
            * outline.series.size()
            * outline.units.size()
            * ((estimate == null ? 1 : 3) + outline.quantiles.length);
    if (scenarios.size() > MAX_SCENARIOS || rows > MAX_ROWS) {
      throw settings.error(
          "series",
          "gives "
              + rows
              + " rows in "
              + scenarios.size()
              + " scenarios; the limits are "
              + MAX_ROWS
              + " and "
              + MAX_SCENARIOS);
    }
    SharedKeys shared = new SharedKeys(settings);
    (scenarios.isEmpty() ? Map.of("baseline", settings) : inOrderOfNeed(settings, scenarios))
        .forEach(
            (label, own) ->
                outline.scenarios.add(new ScenarioReader(job, outline, shared, own).read(label)));
    if (outline.welfare != null
        && outline.scenarios.stream().allMatch(one -> one.against().isEmpty())) {
      throw settings.error(
          "welfare",
          "compares two scenarios, but none has the key against. Add it, as in reform.against ="
              + " baseline");
    }
    shared.excuseUnused();
    root.ledger().rejectUnknown();
    return outline;
  }

  /** The order of the file, except that a scenario waits for those that it names. */
  private static Map<String, ConfigSettings> inOrderOfNeed(
      ConfigSettings shared, Map<String, ConfigSettings> scenarios) {
    Map<String, ConfigSettings> waiting = new LinkedHashMap<>(scenarios);
    Map<String, ConfigSettings> ordered = new LinkedHashMap<>();
    while (!waiting.isEmpty()) {
      Map.Entry<String, ConfigSettings> next =
          waiting.entrySet().stream()
              .filter(entry -> needs(shared, entry.getValue()).noneMatch(waiting::containsKey))
              .findFirst()
              .orElse(waiting.entrySet().iterator().next());
      ordered.put(next.getKey(), next.getValue());
      waiting.remove(next.getKey());
    }
    return ordered;
  }

  private static Stream<String> needs(ConfigSettings shared, ConfigSettings own) {
    ConfigSettings starting = own.has("start") ? own : shared;
    return Stream.concat(
        Stream.of("same-as", "calibrate.like", "against").filter(own::has).map(own::text),
        starting.isSection("start") && starting.has("start.like")
            ? Stream.of(starting.text("start.like"))
            : Stream.empty());
  }

  static int wholeSteps(Settings settings, String key, double years, double step) {
    if (!isWhole(years / step)) {
      throw settings.error(
          key, "must be a whole number of steps of " + Text.rounded(step, 6) + " years");
    }
    return (int) Math.rint(years / step);
  }

  private static boolean isWhole(double steps) {
    return Math.abs(steps - Math.rint(steps)) <= 1e-6;
  }

  /** A time such as 0.3333333 is meant to fall on the date that it rounds. */
  double onDateIfNear(double years) {
    return isWhole(years / step) ? Math.rint(years / step) * step : years;
  }

  private static Layout series(ConfigSettings settings, Economy economy) {
    Layout known = economy.series();
    Map<String, List<Axis>> chosen = new LinkedHashMap<>();
    for (String name : settings.texts("series")) {
      if (!known.shapes().containsKey(name)) {
        throw settings.error(
            "series",
            "has "
                + name
                + ", which the model does not offer. "
                + Text.suggest(name, known.shapes().keySet()));
      }
      chosen.put(name, known.shapes().get(name));
    }
    return chosen.isEmpty() ? economy.observables() : new Layout(chosen);
  }

  private static List<Unit> units(ConfigSettings settings) {
    List<String> words = Arrays.stream(Unit.values()).map(Unit::word).toList();
    List<Unit> units =
        settings.texts("units").stream()
            .distinct()
            .map(
                word ->
                    Arrays.stream(Unit.values())
                        .filter(unit -> unit.word().equals(word))
                        .findFirst()
                        .orElseThrow(
                            () ->
                                settings.error(
                                    "units",
                                    "has "
                                        + word
                                        + ", which is not a unit. "
                                        + Text.suggest(word, words))))
            .toList();
    return units.isEmpty() ? List.of(Unit.LEVEL) : units;
  }

  /** Rounded, so that the third step of 0.1 is 0.3. */
  double years(int date) {
    return Double.parseDouble(Text.rounded(date * step, 10));
  }

  /** The same scenarios, with other series and as far as time zero. */
  Experiment atImpact(Layout other) {
    return new Experiment(
        name,
        title,
        other,
        step,
        0,
        List.of(Unit.LEVEL),
        new double[0],
        scenarios.stream().map(one -> one.reporting(other.entries())).toList(),
        job,
        estimate,
        null,
        history);
  }

  public boolean startsAtDate() {
    return scenarios.stream().anyMatch(one -> one.start().isDated());
  }

  Scenario scenario(String label) {
    return scenarios.stream().filter(one -> one.name().equals(label)).findFirst().orElseThrow();
  }

  /** Says which method makes each scenario. */
  String methods() {
    return scenarios.stream()
        .collect(
            Collectors.groupingBy(
                Scenario::method,
                LinkedHashMap::new,
                Collectors.mapping(Scenario::name, Collectors.joining(", "))))
        .entrySet()
        .stream()
        .map(made -> "By " + made.getKey().phrase + ": " + made.getValue() + ".")
        .collect(Collectors.joining(" "));
  }
}
