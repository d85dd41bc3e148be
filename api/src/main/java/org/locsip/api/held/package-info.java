/**
 * The HELD server (RFC 5985, 6155, 7840) and the dereference of its location URIs (RFC 6753). Each
 * request becomes a one-time fetch at the Target, whose rules decide what it shows.
 */
package org.locsip.api.held;
