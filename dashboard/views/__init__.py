"""What each tab of the page computes and shows for one visitor: `live`, `analysis` and `sweep`."""
