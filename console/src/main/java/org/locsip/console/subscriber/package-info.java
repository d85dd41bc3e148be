/** All that is held about one person: its export, and its erasure. */
package org.locsip.console.subscriber;
