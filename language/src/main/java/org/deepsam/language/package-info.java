/** Models written as text: reading a file, and turning its statements into tensor equations. */
@NullMarked
package org.deepsam.language;

import org.jspecify.annotations.NullMarked;
