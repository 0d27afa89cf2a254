// The opening of the first view.

scripts.panel.showAll();
scripts.views.openFirst();
