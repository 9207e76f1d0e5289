package org.deepsam.solver.economy;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Model;

/** Makes an economy from a configuration. */
final class EconomyReader {
  private EconomyReader() {}

  static Economy read(ConfigSettings settings) {
    try {
      Model model = Providers.named(settings).create(settings);
      ParameterBounds bounds = ParameterBounds.read(settings);
      Config read = settings.ledger().sectionsRead();
      boolean riskless = settings.flag("solver.riskless", false);
      read = read.withValue("solver.riskless", ConfigValueFactory.fromAnyRef(riskless));
      boolean hinted = settings.flag("solver.hints", true);
      Config whole =
          hinted ? read : read.withValue("solver.hints", ConfigValueFactory.fromAnyRef(false));
      Economy economy =
          new Economy(
              model,
              () -> model instanceof WrittenModel written ? written.definition(whole) : whole,
              settings.parameters(),
              bounds,
              riskless,
              hinted ? Hints.of(model) : Hints.NONE,
              null);
      ShapeCheck.training(economy);
      return economy;
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new BadInputException(
          "model "
              + settings.text("model")
              + " has a mistake: "
              + e.getMessage()
              + ShapeCheck.place(e),
          e);
    }
  }
}
