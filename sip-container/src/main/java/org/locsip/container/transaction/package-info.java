/**
 * The non-INVITE transactions of RFC 3261 17. JAIN-SIP's keep a parsed request, a parsed response
 * and several timers for 32 s each, which was most of the garbage collector's work. These keep
 * bytes.
 */
package org.locsip.container.transaction;
