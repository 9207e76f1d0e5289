package org.deepsam.jobs.config;

import java.util.List;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.deepsam.data.table.InputFile;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.TargetsFile;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.Targets;
import org.deepsam.surrogate.estimation.Weighting;
import org.jspecify.annotations.Nullable;

/** Reads the targets, from a file or from data, and their weights. */
final class ObjectiveReader {
  private ObjectiveReader() {}

  /** Null if the configuration has neither targets nor data. */
  static @Nullable Objective read(
      ConfigSettings settings,
      Economy economy,
      @Nullable DataBlock data,
      Sampling sampling,
      @Nullable SampleDesign design,
      Inputs inputs,
      List<String> warnings) {
    MomentParser parser = new MomentParser(economy.observables().entries());
    String weights =
        settings.isSection("estimate.weights")
            ? settings.text("estimate.weights.file")
            : settings.has("estimate.weights") ? settings.text("estimate.weights") : "relative";
    boolean hasCovariance = settings.has("estimate.covariance");
    boolean hasTargets = settings.has("targets");
    Targets targets;
    String source;
    if (data != null) {
      source = "the data block";
      targets = data.moments().targets().normalised();
      parser.parseAll(targets.names(), m -> settings.place("data.moments"));
      if (hasTargets) {
        warnings.add(
            "The data block gives the targets, so "
                + (settings.isSection("targets")
                    ? String.valueOf(settings.block("targets").root().unwrapped().get("file"))
                    : settings.text("targets"))
                + " is not used. Set targets = null to confirm.");
      }
    } else if (hasTargets) {
      InputFile file = inputs.findTable(settings, "targets");
      source = file.toString();
      targets = TargetsFile.read(file, inputs, parser, sampling, warnings::add).normalised();
      if (!sampling.equals(Sampling.CONTINUOUS) || settings.has("sampling.years")) {
        sampling.requireWholeLags(targets.moments(), source);
      }
      String second =
          targets.moments().stream()
              .filter(
                  moment ->
                      moment.parts().stream().anyMatch(part -> part.kind() != Statistic.Kind.MEAN))
              .map(Moment::toString)
              .collect(Collectors.joining(", "));
      if (!second.isEmpty() && !settings.has("sampling")) {
        warnings.add(
            "The targets "
                + second
                + " are matched to monthly, unfiltered series of the model. If they were measured"
                + " otherwise, add a block such as sampling { frequency = quarterly, hp-filter ="
                + " 1600, years = 50 }. To confirm, set sampling.frequency = monthly.");
      }
    } else {
      return null;
    }
    if (hasCovariance) {
      InputFile file = inputs.findTable(settings, "estimate.covariance");
      targets = targets.withCovariance(TargetsFile.matrix(file, inputs, parser, targets));
      targets.checkedCovariance(file.toString());
    }
    UnitCheck units = new UnitCheck(economy);
    units.ofTargets(targets, source);
    if (data != null) {
      units.ofSeries(data, settings, warnings::add);
    }
    if (design != null && weights.equals(Weighting.OPTIMAL.toString())) {
      return Objective.twoStep(targets, design, source);
    }
    if (Weighting.RULES.contains(weights)) {
      return Objective.named(Weighting.named(weights), targets, source).onSamples(design);
    }
    if (!weights.contains(".") && !weights.contains("/")) {
      throw settings.error(
          "estimate.weights",
          "is \""
              + weights
              + "\", which is neither a file nor a rule. "
              + Text.suggest(weights, Weighting.RULES));
    }
    InputFile file = inputs.findTable(settings, "estimate.weights");
    return Objective.withMatrix(
            TargetsFile.matrix(file, inputs, parser, targets), targets, file.toString())
        .onSamples(design);
  }
}
