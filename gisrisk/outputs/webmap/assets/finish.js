// The opening of the first view.

scripts.panel.showAll();
scripts.views.openFirst();

// For the workbench, which shows this page in a frame and draws on it.
document.gisrisk = { map, scripts, L };
