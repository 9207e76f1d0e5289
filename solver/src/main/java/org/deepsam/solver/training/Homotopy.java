package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.deepsam.common.Progress;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.solution.Network;

/** Solves easier problems in turn, each from the last one's weights. */
public final class Homotopy {
  private static final int MAX_STAGES = 10;

  private Homotopy() {}

  /**
   * Each key under {@code solver.homotopy} is a fixed parameter, with a list of values to pass
   * through.
   */
  static List<Map<String, Double>> read(ConfigSettings settings, Economy economy) {
    List<Map<String, Double>> stages = new ArrayList<>();
    for (Parameter parameter : economy.parameters()) {
      String key = "solver.homotopy." + parameter.name();
      if (!settings.has(key)) {
        continue;
      }
      int count = settings.count(key);
      if (economy.bounds().names().contains(parameter.name())
          || count > MAX_STAGES
          || (!stages.isEmpty() && count != stages.size())) {
        throw settings.error(
            key,
            "must be a fixed parameter, with as many values as the others and at most "
                + MAX_STAGES);
      }
      double[] values = settings.numbers(key, count, parameter.allowed());
      for (int stage = 0; stage < count; stage++) {
        if (stages.size() == stage) {
          stages.add(new TreeMap<>());
        }
        stages.get(stage).put(parameter.name(), values[stage]);
      }
    }
    return stages;
  }

  /**
   * Leaves the trainer at the weights of the last easier problem, if there is one.
   *
   * @param trainerFor sets up the first round for an easier economy
   */
  public static void prepare(
      Trainer trainer,
      Economy economy,
      TrainingSettings settings,
      Function<Economy, Trainer> trainerFor,
      IntFunction<Progress> progress) {
    Optional<Network> latest = Optional.empty();
    for (int stage = 0; stage < settings.homotopy().size(); stage++) {
      Trainer helper = trainerFor.apply(economy.movedTo(settings.homotopy().get(stage)));
      latest.ifPresent(helper::startFrom);
      trainer.addSeconds(helper.train(progress.apply(stage + 1)).last().seconds());
      latest = Optional.of(helper.network());
    }
    latest.ifPresent(trainer::startFrom);
  }
}
