/** Asks positioning systems for fixes, at a bounded rate, whatever their protocol. */
package org.locsip.enablers.positioning;
