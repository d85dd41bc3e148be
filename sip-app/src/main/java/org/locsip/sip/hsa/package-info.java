/**
 * The Home Subscription Agent: the operator's control of its own users' subscriptions (LOCSIP 5.8).
 */
package org.locsip.sip.hsa;
