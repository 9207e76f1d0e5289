/** Opens the files that users supply, and gives their tables as text, whatever wrote them. */
@NullMarked
package org.deepsam.data.table;

import org.jspecify.annotations.NullMarked;
