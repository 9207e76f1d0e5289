/** What a solve will do, decided before it starts, and which round follows which. */
@NullMarked
package org.deepsam.solver.plan;

import org.jspecify.annotations.NullMarked;
