/**
 * CAMARA's Device Location APIs. Each version of an API has a package, so that a later one can
 * stand beside it. None decides what a watcher may see.
 */
package org.locsip.api.camara;
