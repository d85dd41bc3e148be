/**
 * The facade of the Location Server's core: {@link org.locsip.notifier.Notifier} for requests, and
 * {@link org.locsip.notifier.Inspector} for the operator. The packages below it, each of which uses
 * only those before it, are model, inspect, runtime, enabler, event, dialog, targets, presence,
 * backend, xcapdiff and rls.
 */
package org.locsip.notifier;
