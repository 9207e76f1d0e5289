package org.deepsam.solver.economy;

import com.typesafe.config.Config;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.ModelProvider;

/** A model that was read from a file, and so can point into it. */
public interface WrittenModel extends Model {
  /** The keys that were read, without what does not change the meaning. */
  Config definition(Config read);

  /** False if it has no distribution or state, so that its one cell only stands in. */
  boolean hasCells();

  /** For messages: the equation at a position among the flows, the markets and the drifts. */
  String equationName(int position);

  /** Makes such models from the text that a configuration carries. */
  interface Provider extends ModelProvider {
    boolean reads(ConfigSettings settings);
  }
}
