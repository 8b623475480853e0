"""The total of independent demands: in closed form, or by convolution."""
