/** What every module uses: the two kinds of failure, wording, plain vectors, seeds and threads. */
@NullMarked
package org.deepsam.common;

import org.jspecify.annotations.NullMarked;
