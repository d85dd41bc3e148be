/** HELD (RFC 5985), naming the Target as RFC 6155 does. */
package org.locsip.enablers.held;
