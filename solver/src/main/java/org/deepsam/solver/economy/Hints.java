package org.deepsam.solver.economy;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Method;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Noise;

/** Which of the methods that tune training a model overrides, and is obeyed in. */
public record Hints(boolean features, boolean perturb, boolean valueScale, boolean residualWeight) {
  /** Marks an override that only stored networks and reported residuals rest on. */
  @Retention(RetentionPolicy.RUNTIME)
  public @interface NotForTraining {}

  /**
   * Marks an override that does worse than the derived choice once the cells are known by a
   * summary.
   */
  @Retention(RetentionPolicy.RUNTIME)
  public @interface OnlyIfSmall {}

  static final Hints NONE = new Hints(false, false, false, false);

  static Hints of(Model model) {
    return new Hints(
        overrides(model, "features", Tensor.class, Anchor.class),
        overrides(model, "perturb", Tensor.class, Anchor.class, Noise.class),
        overrides(model, "valueScale", Anchor.class),
        overrides(model, "residualWeight", Anchor.class));
  }

  private static boolean overrides(Model model, String method, Class<?>... arguments) {
    try {
      Method found = model.getClass().getMethod(method, arguments);
      return !found.getDeclaringClass().equals(Model.class)
          && !found.isAnnotationPresent(NotForTraining.class)
          && !(found.isAnnotationPresent(OnlyIfSmall.class)
              && 2 * Node.of(model.guessDistribution()).size()
                  >= Methods.LEAST_SUMMARISED_UNKNOWNS);
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }
}
