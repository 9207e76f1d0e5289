package org.deepsam.jobs.config;

import com.typesafe.config.ConfigRenderOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Lazy;
import org.deepsam.common.Text;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.model.Range;
import org.deepsam.surrogate.posterior.Prior;

/**
 * What the likelihood takes from the blocks {@code data}, {@code estimate} and {@code filter}.
 * Every job with data has it, but only a command that uses the likelihood asks whether the data
 * suit it.
 */
public final class LikelihoodBlock {
  private static final List<String> OF_MOMENTS =
      List.of("data.moments", "data.lags", "estimate.weights", "estimate.covariance", "targets");

  /** The series, once they are known to suit the likelihood. */
  public record Checked(Observations data, List<String> warnings) {}

  private final ConfigSettings settings;
  private final Economy economy;
  private final DataSeries given;
  private final List<ObservedSeries> observed;
  private final List<Prior> priors;
  private final double years;
  private final double band;
  private final Lazy<Checked> checked = Lazy.of(this::check);

  /** With {@code alone}, the job has no moments of the data. */
  LikelihoodBlock(ConfigSettings settings, Economy economy, DataSeries given, boolean alone) {
    this.settings = settings;
    this.economy = economy;
    this.given = given;
    observed =
        given.declared().entrySet().stream()
            .map(one -> ObservedSeries.read(one.getKey(), one.getValue()))
            .toList();
    years = settings.number("filter.years", Range.closed(0, 50), 5);
    band = settings.number("filter.band", Range.closed(0.5, 0.99), 0.9);
    boolean estimates = isMethod(settings);
    if (estimates) {
      OF_MOMENTS.forEach(settings::skip);
    }
    ParameterBounds bounds = alone ? checked().data().bounds(economy.bounds()) : economy.bounds();
    if (estimates) {
      PriorReader.requireFree(settings, bounds);
    } else if (settings.has("estimate.priors")) {
      throw settings.error("estimate.priors", "needs estimate.method = likelihood");
    }
    priors = PriorReader.read(settings, bounds);
  }

  static boolean isMethod(ConfigSettings settings) {
    boolean likelihood =
        settings.choice("estimate.method", List.of("moments", "likelihood")).equals("likelihood");
    if (likelihood && !settings.has("data")) {
      throw settings.error(
          "estimate.method", "is likelihood, which needs series. Add them under data.series");
    }
    return likelihood;
  }

  public Map<String, SeriesSummary> read() {
    return given.read();
  }

  /** Of the free parameters, and then of the errors that are estimated. */
  public List<Prior> priors() {
    return priors;
  }

  /** The entries that are forecast. */
  public int ahead() {
    return Math.max(1, (int) Math.round(years / checked().data().years()));
  }

  /** What a band covers, as a share. */
  public double band() {
    return band;
  }

  /** Whatever the filter's results depend on, beside the solution. */
  public String fingerprint() {
    return Checksum.fingerprint(
        given.series(),
        settings.config().getValue("data").render(ConfigRenderOptions.concise()),
        years,
        band);
  }

  public Checked checked() {
    return checked.get();
  }

  public void requireFree() {
    if (priors.isEmpty()) {
      throw new BadInputException(
          "no parameter is free, so there is nothing to estimate. Add bounds, as in free.NAME ="
              + " [low, high], or give a series' error as [low, high].");
    }
  }

  private Checked check() {
    requireSuitable();
    List<String> warnings = new ArrayList<>(given.warnings());
    int finest =
        given.series().values().stream().mapToInt(TimeSeries::monthsPerPeriod).min().orElseThrow();
    Sampling sampling = SamplingReader.read(settings, "data", finest);
    if (sampling.smoothing() > 0 || sampling.hamilton()) {
      throw settings.error(
          sampling.hamilton() ? "data.filter" : "data.hp-filter",
          (sampling.hamilton()
                  ? "mixes several years into each value"
                  : "is a two-sided filter, which puts later data into each value")
              + ", so the likelihood of the result would be wrong. Set it to null, and give each"
              + " series that has a trend growth = true or detrend = linear");
    }
    int months = sampling.monthsPerPeriod();
    List<UndatedSeries.Source> sources =
        given.sources().values().stream().flatMap(List::stream).toList();
    UndatedSeries.requireAligned(sources, warnings);
    UndatedSeries.requireWholeSample(settings, sources, months);
    boolean dated = sources.get(0).reading().dated();
    List<TimeSeries> series =
        observed.stream()
            .map(one -> one.atLeast(Objects.requireNonNull(given.series().get(one.name())), months))
            .toList();
    DataWindow window =
        DataWindow.read(settings, List.of(covered(series, months)), months, warnings);
    int longest =
        series.stream().mapToInt(one -> one.monthsPerPeriod() / months).max().orElseThrow();
    int first =
        (window.first() / longest - (observed.stream().anyMatch(ObservedSeries::growth) ? 1 : 0))
            * longest;
    Observations data =
        new Observations(
            months,
            first,
            window.first() - first,
            dated,
            IntStream.range(0, series.size())
                .mapToObj(
                    j -> {
                      int own = series.get(j).monthsPerPeriod();
                      return observed
                          .get(j)
                          .over(
                              series.get(j),
                              own / months,
                              first,
                              window,
                              period -> UndatedSeries.label(period, own, dated));
                    })
                .toList());
    Map<String, double[]> levels = new LinkedHashMap<>();
    IntStream.range(0, series.size())
        .filter(j -> observed.get(j).scaleMatters())
        .forEach(
            j ->
                levels.put(
                    observed.get(j).name(),
                    Arrays.stream(data.series().get(j).values())
                        .map(value -> observed.get(j).log() ? Math.exp(value) : value)
                        .toArray()));
    new UnitCheck(economy)
        .ofSeries(levels, name -> true, "The likelihood depends", settings, warnings::add);
    return new Checked(data, warnings);
  }

  /** The periods that any of the series covers. */
  private TimeSeries covered(List<TimeSeries> series, int months) {
    NavigableMap<Integer, Double> covered = new TreeMap<>();
    for (TimeSeries one : series) {
      if (one.values().isEmpty()) {
        throw settings.error("data.series", "has a series with no complete period");
      }
      int span = one.monthsPerPeriod() / months;
      covered.put(one.values().firstKey() * span, 0.0);
      covered.put((one.values().lastKey() + 1) * span - 1, 0.0);
    }
    return new TimeSeries(months, covered);
  }

  private void requireSuitable() {
    int motions = economy.diffusion().isRandom() ? economy.diffusion().motions() : 0;
    if (economy.stateCount() > 1 || motions == 0) {
      throw settings.error(
          "data.series",
          "has no likelihood under this model, "
              + (economy.stateCount() > 1
                  ? "whose shocks are a Markov chain"
                  : "which has no aggregate shocks")
              + ". The filter needs Brownian shocks: in a model file, write one as \"shock y: sd"
              + " 0.02, reversion 0.3\", with no states or grid, and use exp(y) for its level. To"
              + " match moments instead, list them under data.moments, and leave estimate.method at"
              + " moments");
    }
    List<String> known = economy.observables().entries();
    for (ObservedSeries one : observed) {
      if (!known.contains(one.name())) {
        throw settings.error(
            "data.series",
            "has "
                + one.name()
                + ", which the model does not observe. "
                + Text.suggest(one.name(), known));
      }
      if (one.error()[0] < one.error()[1]
          && economy.bounds().names().contains("error_" + one.name())) {
        throw one.keys()
            .error(
                "error",
                "would be estimated as error_"
                    + one.name()
                    + ", which is a free parameter of the model. Rename that parameter");
      }
    }
    List<String> exact =
        observed.stream().filter(one -> one.error()[1] == 0).map(ObservedSeries::name).toList();
    if (exact.size() > motions) {
      throw settings.error(
          "data.series",
          "has "
              + exact.size()
              + " series without measurement error ("
              + String.join(", ", exact)
              + "), but the model has "
              + motions
              + " shock(s) to explain them. Set data.series."
              + exact.get(exact.size() - 1)
              + ".error to a standard deviation, or to bounds such as [0.001, 0.05]");
    }
  }
}
