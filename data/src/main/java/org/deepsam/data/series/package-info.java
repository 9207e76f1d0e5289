/** Reads dated series from tables, in the layouts that statistical agencies and packages write. */
@NullMarked
package org.deepsam.data.series;

import org.jspecify.annotations.NullMarked;
