package org.deepsam.jobs.stages;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Objects;
import org.deepsam.jobs.host.CodeChecksum;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.firstorder.RootCount;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.training.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * What the solve stage stores.
 *
 * @param equations the signature of the flow and drift that were solved
 * @param setting {@link Signature#ofNetworkSetting}; null in a solution that was stored without one
 * @param roots what a linear solution has in place of a certificate
 */
public record StoredSolution(
    Solution solution,
    String equations,
    @Nullable String setting,
    @Nullable Certificate certificate,
    List<Checkpoint.Measurement> curve,
    String engine,
    String device,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable RootCount roots) {
  public Certificate requireCertificate() {
    return Objects.requireNonNull(certificate, "the linear solution has no certificate");
  }

  /** The time in the training loop, without set-up or checks. */
  public double trainSeconds() {
    return curve.get(curve.size() - 1).seconds();
  }

  /**
   * What else the weights rest on. A network on top of the first-order solution is marked, so that
   * a release which knows nothing of that refuses it.
   */
  static String setting(Economy economy, boolean onFirstOrder) {
    return Signature.ofNetworkSetting(economy) + (onFirstOrder ? " first-order" : "");
  }

  /** False if the model's code has changed since, as far as this solution has a record of it. */
  public boolean isFor(Economy economy) {
    return equations.equals(Signature.ofEquations(economy))
        && (setting == null
            || setting.equals(
                setting(
                    economy,
                    !solution.isLinear() && solution.requireNetwork().firstOrder().isPresent())))
        && (solution.code() == null || solution.code().equals(CodeChecksum.of(economy)));
  }

  StoredSolution with(Certificate other) {
    return new StoredSolution(solution, equations, setting, other, curve, engine, device, roots);
  }
}
